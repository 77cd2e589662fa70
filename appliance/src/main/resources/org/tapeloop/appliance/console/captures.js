// Starts and stops a capture, saves the history as one, and lists the files.

import { act, onClick } from './act.js';
import { post, remove, request, route } from './api.js';
import { byId, el, keyedList, onSubmit, save, setAttributes, setText } from './dom.js';
import { count, joined, number, size } from './format.js';
import { state, watch } from './live.js';

const nameField = byId('capture-name');
const toggle = byId('capture-toggle');

const tally = ({ frames, missed_frames: missed, problem }) =>
  joined(count(frames, 'frame'), missed > 0 && `${number(missed)} missed`, problem);

const drawFiles = keyedList(byId('capture-files'), file => file.name, ({ name }) => {
  const path = route`/captures/${name}`;
  const facts = el('span');
  const download = el('button', { 'aria-label': `Download ${name}` }, 'Download');
  const discard = el('button', { 'aria-label': `Delete ${name}` }, 'Delete');
  onClick(download, async () => save(await (await request('GET', path)).blob(), name));
  onClick(discard, () => confirm(`Delete ${name}?`) && remove(path));
  return {
    node: el('li', { class: 'row' }, el('p', { class: 'grow' }, el('code', {}, name), facts), download, discard),
    update({ bytes, outcome }) {
      setText(facts, joined(size(bytes), outcome && tally(outcome)));
      setAttributes(facts, { class: outcome?.missed_frames || outcome?.problem ? 'warn' : 'quiet' });
    },
  };
});

/** Makes a file with the name that has been typed. */
async function make(path) {
  const typed = nameField.value;
  const status = await post(path, { name: typed.trim() || undefined });
  if (nameField.value === typed) {
    nameField.value = '';
  }
  return status;
}

const start = () => make('/capture');

/** The list has only the folder's files, so a capture of `--pcap` is reported here alone. */
async function stop() {
  const ended = await remove('/capture');
  return joined(`Stopped ${ended.file}`, tally(ended));
}

async function saveHistory() {
  const { file, frames, missed_frames: forgotten } = await make('/captures');
  return joined(`Saved ${file}`, count(frames, 'frame'), forgotten > 0 && `${number(forgotten)} older ones were no longer kept`);
}

// Enter in the name only ever starts a capture.
onSubmit(byId('capture'), () => act(toggle, start));
onClick(toggle, () => (toggle.classList.contains('engaged') ? stop() : start()));
onClick(byId('capture-save'), saveHistory);

watch(['captures'], ({ captures }) => drawFiles(captures.captures));

watch(['capture'], () => {
  const { running, file } = state.capture;
  setText(toggle, running ? 'Stop' : 'Start');
  toggle.classList.toggle('engaged', running);
  setText(byId('capture-state'), file ? joined(`${running ? 'Writing' : 'Stopped'} ${file}`, tally(state.capture))
    : 'Start records every frame from now on, with the hosts’ data. Save history writes the control frames that have passed.');
});
