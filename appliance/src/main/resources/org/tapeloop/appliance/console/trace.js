// The trace: the latest frames of the library's history that pass the filter.
//
// The library's history does the searching. The page also holds on to the frames that it has fetched, because a backup
// soon pushes routine frames out of the history, and those of a paused trace must stay whatever the filter does.

import { Refusal, get, route } from './api.js';
import { byId, el, keyedList, setText } from './dom.js';
import { clock, count, joined } from './format.js';
import { eachRound, refresh, state, watch } from './live.js';

const MAX_ROWS = 500;
const MAX_HELD = 5000;
const PAUSED = 'tapeloop.trace-paused';
const BEFORE_RELOAD = 'tapeloop.trace';
const BAD_FILTER = [400, 414];
const TROUBLE =
  /^(LS_|BA_)?RJT|CHECK CONDITION|BUSY|CONFLICT|TASK SET FULL|malformed|\[(bad \w+|truncated|oversized|aborted)]/;
const RECOVERY = /^(REC|SRR|ABTS|RRQ|BA_ACC)\b|\((REC|SRR|RRQ)\)/;

const [scroller, matchField, dataBox] = ['trace-scroll', 'trace-match', 'trace-data'].map(byId);
let paused = localStorage.getItem(PAUSED) === 'true';

/** By number. */
const held = new Map();

/**
 * When the library started, since its frames are numbered from then on. `first` is the first number since Clear, and
 * `next` the one after the last that is known, which stands still during a pause.
 */
let span = { started: null, first: 1, next: null };

/** The filter that the history was last searched with, and how many frames have passed it. */
let search = null;
let forgotten = 0;
let complaint = null;

const time = micros => `${clock(micros / 1000)}.${String(micros % 1e6).padStart(6, '0')}`;

/** Only a port of the library has a name besides its port name. */
const end = (address, names) => el('td', { title: joined(address, ...names) }, names.length > 1 ? names[0] : address);

const drawRows = keyedList(byId('frames'), frame => frame.number, frame => {
  const kind = TROUBLE.test(frame.summary) ? 'bad' : RECOVERY.test(frame.summary) ? 'recovery' : null;
  return {
    node: el('tr', { class: kind }, el('td', {}, String(frame.number)), el('td', {}, time(frame.epoch_micros)),
      el('td', {}, frame.medium), end(frame.source, frame.source_names), end(frame.destination, frame.destination_names),
      el('td', {}, frame.protocol), el('td', {}, frame.ox_id), el('td', { title: frame.summary }, frame.summary)),
  };
});

/** The held frames that pass the filter, by the same rule as the library's. */
function matching() {
  const terms = matchField.value.toLowerCase().split(',').map(term => term.trim()).filter(Boolean);
  return [...held.values()].filter(frame => {
    const text = [frame.medium, frame.source, frame.destination, frame.protocol, frame.ox_id, frame.summary,
      ...frame.source_names, ...frame.destination_names].join(' ').toLowerCase();
    return (dataBox.checked || !frame.data) && (terms.length === 0 || terms.some(term => text.includes(term)));
  }).sort((a, b) => a.number - b.number);
}

function draw({ follow = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 40 } = {}) {
  const all = matching();
  const rows = all.slice(-MAX_ROWS);
  drawRows(rows);
  if (follow) {
    scroller.scrollTop = scroller.scrollHeight;
  }
  const shown = new Set(rows);
  [...held.values()].filter(frame => !shown.has(frame)).slice(0, Math.max(0, held.size - MAX_HELD))
    .forEach(frame => held.delete(frame.number));
  setText(byId('trace-pause'), paused ? 'Resume' : 'Pause');
  setText(byId('trace-empty'), matchField.value.trim() ? 'No frame in the history matches.' : 'Frames appear here as they pass.');
  setText(byId('trace-state'), complaint ?? joined(paused ? 'paused' : 'live',
    Math.max(all.length, search?.passed ?? 0) > MAX_ROWS && `last ${MAX_ROWS} rows`,
    forgotten > 0 && `${count(forgotten, 'old frame')} forgotten`));
}

const filter = () => route`data=${dataBox.checked}&match=${matchField.value}`;

/** A new filter searches the whole history, and the same one only what is new. */
function query() {
  const from = search?.filter === filter() ? span.next : span.first;
  const before = paused && span.next !== null ? `&before=${span.next}` : '';
  return `/frames?limit=${MAX_ROWS}&${filter()}&from=${from}${before}`;
}

async function fetchFrames() {
  const [asked, askedSpan] = [query(), span];
  const answer = await get(asked);
  if (asked === query() && askedSpan === span) {
    answer.frames.forEach(frame => held.set(frame.number, frame));
    const earlier = search?.filter === filter() ? search.passed : 0;
    search = { filter: filter(), passed: earlier + answer.frames.length + answer.over_limit };
    span.next = answer.next;
    forgotten = answer.forgotten;
    complaint = null;
    draw();
  }
}

function startAnew(newSpan) {
  span = newSpan;
  search = null;
  held.clear();
  draw();
}

for (const control of [matchField, dataBox]) {
  control.addEventListener('input', () => {
    draw({ follow: true });
    refresh();
  });
}
byId('trace-clear').addEventListener('click', () => startAnew({ ...span, first: span.next ?? span.first }));
byId('trace-pause').addEventListener('click', () => {
  paused = !paused;
  localStorage.setItem(PAUSED, paused);
  draw();
  refresh();
});

// A reload keeps the filter, the rows and the place of a pause. It undoes Clear.
window.addEventListener('pagehide', () => sessionStorage.setItem(BEFORE_RELOAD, JSON.stringify({
  match: matchField.value, data: dataBox.checked, span: { ...span, first: 1 }, rows: matching().slice(-MAX_ROWS),
})));
const kept = JSON.parse(sessionStorage.getItem(BEFORE_RELOAD));
if (kept) {
  matchField.value = kept.match;
  dataBox.checked = kept.data;
  span = kept.span;
  kept.rows.forEach(frame => held.set(frame.number, frame));
}

watch(['start'], () => {
  const started = state.status.started_epoch_millis;
  if (started === span.started) {
    draw();
  } else {
    startAnew({ started, first: 1, next: null });
  }
});

eachRound(async () => {
  if (!paused || search?.filter !== filter()) {
    await fetchFrames().catch(error => {
      // A filter that is refused must not pass for a library that is unreachable.
      if (!(error instanceof Refusal && BAD_FILTER.includes(error.status))) {
        throw error;
      }
      search = null;
      complaint = `bad filter: ${error.message}`;
      draw();
    });
  }
});
