// The operator's controls: CAPs, doors, the model's buttons, and online.

import { onAction } from './act.js';
import { post } from './api.js';
import { byId, classes, el, keyedList, setAttributes, setText } from './dom.js';
import { capitalized, words } from './format.js';
import { watch } from './live.js';

const draw = keyedList(byId('operator'), control => control.key, ({ key }) => {
  const node = el('button', { name: key });
  let latest;
  onAction(node, 'click', () => post(`/library/${latest.path}`, latest.body));
  return {
    node,
    update(control) {
      latest = control;
      setText(node, control.text);
      setAttributes(node, { class: classes({ engaged: control.engaged }) });
    },
  };
});

/** A name such as `a` needs its noun, and one such as `magazine1` does not. */
const titleOf = (noun, name) => (name.startsWith('magazine') ? name : `${noun} ${name}`);

const openings = (kind, noun, all) => all.map(({ name, open, locked }) => ({
  key: `${kind} ${name}`,
  text: `${open ? 'Close' : 'Open'} ${all.length > 1 ? titleOf(noun, name) : noun}${locked ? ' (locked by a host)' : ''}`,
  engaged: open,
  path: `${kind}/${open ? 'close' : 'open'}`,
  body: { name },
}));

watch(['library'], ({ library: { caps, doors, buttons, online } }) => draw([
  ...openings('cap', 'CAP', caps),
  ...openings('door', 'door', doors),
  {
    key: 'online', text: online ? 'Take offline' : 'Put online', engaged: !online, path: online ? 'offline' : 'online',
  },
  ...buttons.map(name => ({
    key: `press ${name}`, text: capitalized(words(name)), path: 'press', body: { button: name },
  })),
]));
