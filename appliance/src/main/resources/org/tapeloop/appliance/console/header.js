// The top bar: which library this is, whether it is well, and the colours.

import { Refusal } from './api.js';
import { byId, setAttributes, setText, show } from './dom.js';
import { clock, joined, words } from './format.js';
import { health } from './health.js';
import { state, watch } from './live.js';

const THEME = 'tapeloop.theme';
let lastHeard = null;

watch(['library', 'start'], ({ library, status }) => {
  const [{ vendor, product, serial_number: serial }] = library.changers;
  setText(byId('identity'), joined(`${vendor} ${product}`, serial, words(status.topology)));
});

/** Takes null after a good round of reads, and else what went wrong. */
export function showHealth(error) {
  const [text, kind] = error ? ['Unreachable', 'bad'] : health(state);
  setText(byId('health'), text);
  setAttributes(byId('health'), { class: kind, title: text });
  document.title = joined(kind !== 'good' && text, state.library?.changers[0].product, 'Tapeloop');
  document.body.classList.toggle('stale', Boolean(error));
  show(byId('unreachable'), Boolean(error));
  if (error) {
    const cause = error instanceof Refusal ? `answers “${error.message}”` : 'does not answer';
    const age = lastHeard ? ` What is shown is from ${clock(lastHeard)}.` : '';
    setText(byId('unreachable'), `The library at ${location.host} ${cause}.${age} The console keeps trying.`);
  } else {
    lastHeard = Date.now();
  }
}

function useTheme(theme) {
  byId('theme').value = theme;
  document.documentElement.dataset.theme = theme;
  localStorage.setItem(THEME, theme);
}

useTheme(localStorage.getItem(THEME) ?? '');
byId('theme').addEventListener('change', event => useTheme(event.target.value));
