// Starts and stops a capture, and lists the files.

import { act, onAction } from './act.js';
import { post, remove, request, route } from './api.js';
import { byId, el, keyedList, onSubmit, save, setAttributes, setText } from './dom.js';
import { count, joined, size } from './format.js';
import { state, watch } from './live.js';

const drawFiles = keyedList(byId('capture-files'), file => file.name, ({ name }) => {
  const path = route`/captures/${name}`;
  const bytes = el('span', { class: 'quiet' });
  const download = el('button', { 'aria-label': `Download ${name}` }, 'Download');
  const discard = el('button', { 'aria-label': `Delete ${name}` }, 'Delete');
  onAction(download, 'click', async () => save(await (await request('GET', path)).blob(), name));
  onAction(discard, 'click', () => confirm(`Delete ${name}?`) && remove(path));
  return {
    node: el('li', { class: 'row' }, el('code', { class: 'grow' }, name), bytes, download, discard),
    update: file => setText(bytes, size(file.bytes)),
  };
});

async function toggle() {
  if (state.capture.running) {
    await remove('/capture');
  } else {
    await post('/capture', { name: byId('capture-name').value.trim() || undefined });
    byId('capture-name').value = '';
  }
}

onSubmit(byId('capture'), pressed => act(pressed, toggle));

watch(['captures'], ({ captures }) => drawFiles(captures.captures));

watch(['capture'], ({ capture: { running, file, frames, missed_frames: missed, problem } }) => {
  setText(byId('capture-toggle'), running ? 'Stop' : 'Start');
  setAttributes(byId('capture-toggle'), { class: running ? 'engaged' : null });
  setText(byId('capture-state'), !file ? 'Every frame, as pcapng for Wireshark. It holds the hosts’ data too.'
    : joined(`${running ? 'Writing' : 'Stopped'} ${file}`, count(frames, 'frame'), missed && `${missed} missed`, problem));
});
