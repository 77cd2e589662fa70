// The form that makes a blank cartridge, and the warnings of labels that hosts cannot tell apart.

import { Unfinished, act } from './act.js';
import { Refusal, post } from './api.js';
import { byId, el, keyedList, onSubmit, optionList } from './dom.js';
import { state, watch } from './live.js';
import { whereIs, whileThere } from './places.js';

const drawMedia = optionList(byId('new-medium'));
const drawWarnings = keyedList(byId('label-warnings'), ({ text }) => text, ({ text }) => ({ node: el('li', {}, text) }));

function showExample() {
  const { media } = state.choices;
  const medium = media.find(({ name }) => name === byId('new-medium').value) ?? media[0];
  byId('new-label').placeholder = `${(medium.label_prefix || 'NEW').padEnd(5, '0')}1${medium.label_suffix}`;
}

/** Without an answer, only the later rounds of reads can tell where the cartridge is. */
function notInserted(label, afterMaking, error) {
  if (error instanceof Refusal) {
    return whileThere(label, afterMaking, `${label} has been made, and is on the shelf. It was not inserted: ${error.message}`);
  }
  const text = `${label} has been made, but the library did not answer the request to insert it.`;
  return { text, now: () => whereIs(label) && `${text} It is now ${whereIs(label)}.` };
}

async function create(insert) {
  const typed = byId('new-label').value;
  const label = typed.trim();
  const capacity = byId('new-capacity').value;
  let library = await post('/library/create', {
    label,
    medium: byId('new-medium').value || undefined,
    capacity_bytes: capacity ? Math.round(capacity * byId('new-unit').value) : undefined,
  });
  if (byId('new-label').value === typed) {
    byId('new-label').value = '';
  }
  if (insert) {
    library = await post('/library/insert', { label }).catch(error => {
      throw new Unfinished(notInserted(label, library, error));
    });
  }
  return whileThere(label, library);
}

onSubmit(byId('create'), pressed => act(pressed, () => create(pressed.value === 'insert')));
byId('new-medium').addEventListener('change', showExample);

watch(['library'], ({ library }) => drawWarnings(library.warnings));

watch(['choices'], ({ choices }) => {
  const kinds = [...choices.media].sort((a, b) => b.accepted - a.accepted)
    .map(({ name, accepted }) => ({ value: name, text: accepted ? name : `${name} (no drive)` }));
  drawMedia([{ value: '', text: 'Kind by its label' }, ...kinds]);
  showExample();
});
