// The form that makes a blank cartridge.

import { act } from './act.js';
import { Refusal, post } from './api.js';
import { byId, onSubmit, optionList } from './dom.js';
import { whereIs } from './inspector.js';
import { state, watch } from './live.js';

const drawMedia = optionList(byId('new-medium'));

function showExample() {
  const medium = state.choices.media.find(({ name }) => name === byId('new-medium').value);
  byId('new-label').placeholder = `${(medium.label_prefix || 'NEW').padEnd(5, '0')}1${medium.label_suffix}`;
}

async function create(insert) {
  const label = byId('new-label').value.trim();
  const capacity = byId('new-capacity').value;
  let library = await post('/library/create', {
    label,
    medium: byId('new-medium').value,
    capacity_bytes: capacity ? Math.round(capacity * byId('new-unit').value) : undefined,
  });
  byId('new-label').value = '';
  if (insert) {
    library = await post('/library/insert', { label }).catch(error => {
      throw new Refusal(error.status, `${error.message}; ${label} has been made, and is on the shelf`);
    });
  }
  return whereIs(label, library);
}

onSubmit(byId('create'), pressed => act(pressed, () => create(pressed.value === 'insert')));
byId('new-medium').addEventListener('change', showExample);

watch(['choices'], ({ choices }) => {
  drawMedia([...choices.media].sort((a, b) => b.accepted - a.accepted)
    .map(({ name, accepted }) => ({ value: name, text: accepted ? name : `${name} (no drive)` })));
  showExample();
});
