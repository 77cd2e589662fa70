// The live trace. The library collects frames only while this keeps asking.

import { Refusal, get, route } from './api.js';
import { byId, el, setText } from './dom.js';
import { clock, count, joined } from './format.js';
import { eachRound, refresh, state, watch } from './live.js';

const MAX_ROWS = 500;
const PAUSED = 'tapeloop.trace-paused';
const BAD_FILTER = [400, 414];
const TROUBLE =
  /^(LS_|BA_)?RJT|CHECK CONDITION|BUSY|CONFLICT|TASK SET FULL|malformed|\[(bad \w+|truncated|oversized|aborted)]/;
const RECOVERY = /^(REC|SRR|ABTS|RRQ|BA_ACC)\b|\((REC|SRR|RRQ)\)/;

const rows = byId('frames');
const scroller = byId('trace-scroll');
let paused = localStorage.getItem(PAUSED) === 'true';

/** The numbers of the next frame to fetch, and of the first since Clear. Null asks for none but new ones. */
let from = null;
let firstShown = null;
let refilter = false;
let leftOut = 0;

const time = micros => `${clock(micros / 1000)}.${String(micros % 1e6).padStart(6, '0')}`;

function row(frame, names) {
  const end = address => el('td', { title: address }, names.get(address) ?? address);
  const kind = TROUBLE.test(frame.summary) ? 'bad' : RECOVERY.test(frame.summary) ? 'recovery' : null;
  return el('tr', { class: kind }, el('td', {}, String(frame.number)), el('td', {}, time(frame.epoch_micros)),
    end(frame.source), end(frame.destination), el('td', {}, frame.protocol), el('td', {}, frame.ox_id),
    el('td', { title: frame.summary }, frame.summary));
}

const remark = text => el('tr', { class: 'remark' }, el('td', { colspan: 7 }, text));

function append(...more) {
  const following = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 40;
  rows.append(...more);
  while (rows.childElementCount > MAX_ROWS) {
    rows.firstElementChild.remove();
  }
  if (following) {
    scroller.scrollTop = scroller.scrollHeight;
  }
}

function query() {
  // The library's ports are shown by name, and matched by address.
  const match = byId('trace-match').value.split(',').map(term => term.trim())
    .map(term => state.ports.ports.find(({ name }) => name === term)?.address ?? term);
  const start = from === null ? '' : `&from=${from}`;
  return route`/frames?limit=${MAX_ROWS - 1}&data=${byId('trace-data').checked}&match=${match.join()}` + start;
}

async function fetchFrames() {
  const asked = query();
  const { next, missed, frames } = await get(asked);
  if (asked === query()) {
    const names = new Map(state.ports.ports.map(({ address, name }) => [address, name]));
    if (frames.length > 0) {
      append(...frames.map(frame => row(frame, names)));
    }
    leftOut += missed;
    showState();
    from = next;
    firstShown ??= next;
  }
}

function showState() {
  setText(byId('trace-pause'), paused ? 'Resume' : 'Pause');
  setText(byId('trace-state'), joined(paused ? 'paused' : 'live', leftOut > 0 && `${count(leftOut, 'frame')} left out`));
}

function clear() {
  rows.replaceChildren();
  leftOut = 0;
  showState();
}

for (const filter of [byId('trace-match'), byId('trace-data')]) {
  filter.addEventListener('input', () => {
    clear();
    from = firstShown;
    refilter = true;
    refresh();
  });
}
byId('trace-clear').addEventListener('click', () => {
  clear();
  firstShown = from;
});
byId('trace-pause').addEventListener('click', () => {
  paused = !paused;
  localStorage.setItem(PAUSED, paused);
  showState();
  if (paused) {
    append(remark('paused'));
  }
  refresh();
});
document.addEventListener('visibilitychange', () => {
  if (document.hidden && !paused && rows.lastElementChild?.className !== 'remark' && rows.childElementCount > 0) {
    append(remark('not watched while the tab was hidden'));
  }
});

showState();
watch(['start'], () => {
  from = null;
  firstShown = null;
});
eachRound(async () => {
  if (!paused || refilter) {
    refilter = false;
    await fetchFrames().catch(error => {
      // A filter that is refused must not pass for a library that is unreachable.
      if (!(error instanceof Refusal && BAD_FILTER.includes(error.status))) {
        throw error;
      }
      setText(byId('trace-state'), `bad filter: ${error.message}`);
    });
  }
});
