// Makes any number of options one stop for the Tab key, with the arrow keys moving among them.

import { setAttributes } from './dom.js';

const PAGE_ROWS = 10;
let lastId = 0;

/**
 * The options are the descendants of `box` that have the role. `onSelect` and `onEnter` get the option's node, and
 * `columns` says how many make a row.
 */
export function listbox(box, { onSelect, onEnter = () => {}, columns = () => 1 }) {
  let current = null;
  const options = () => [...box.querySelectorAll('[role=option]')];

  function select(option) {
    if (option) {
      current?.setAttribute('aria-selected', 'false');
      current = option;
      option.id ||= `option-${++lastId}`;
      option.setAttribute('aria-selected', 'true');
      box.setAttribute('aria-activedescendant', option.id);
      onSelect(option);
    }
  }

  function onKey(event) {
    const all = options();
    const row = columns();
    const step = {
      ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row, PageUp: -row * PAGE_ROWS, PageDown: row * PAGE_ROWS,
      Home: -all.length, End: all.length,
    }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    if (step) {
      event.preventDefault();
      select(all[Math.max(0, Math.min(all.length - 1, all.indexOf(current) + step))]);
      current?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter' && box.contains(current)) {
      event.preventDefault();
      onEnter(current);
    }
  }

  setAttributes(box, { role: 'listbox', tabindex: 0 });
  box.addEventListener('keydown', onKey);
  box.addEventListener('mousedown', event => select(event.target.closest('[role=option]')));
  box.addEventListener('focus', () => select(box.contains(current) ? current : options()[0]));
  return select;
}
