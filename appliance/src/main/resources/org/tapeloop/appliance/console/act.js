// Carries out what the user asks for, once, and says in the control's panel how it went.

import { Refusal, pause } from './api.js';
import { nextRound, refresh } from './live.js';
import { clearNotice, showNotice } from './notice.js';

/** A second press within this time of an action's end is taken for the same press. */
const DOUBLE_PRESS_MILLIS = 500;
const PRESSING_KEYS = ['Enter', ' '];

/** An action that has failed part of the way. Its `notice` is as `showNotice` takes it. */
export class Unfinished extends Error {
  constructor(notice) {
    super(notice.text);
    this.notice = notice;
  }
}

const isBusy = control => control.hasAttribute('aria-busy');

const noticeOf = error => (error instanceof Unfinished ? error.notice
  : error instanceof Refusal ? error.message : 'The library did not answer, so this may or may not have been done.');

/** Ends when the page shows the action's effect and a double press is over, or when the user turns to something else. */
async function settle(control) {
  const listening = new AbortController();
  await new Promise(resolve => {
    const on = (type, isOther) => document.addEventListener(type, event => isOther(event) && resolve(),
      { capture: true, signal: listening.signal });
    on('input', () => true);
    on('keydown', ({ key }) => !PRESSING_KEYS.includes(key));
    on('mousedown', ({ target }) => !control.contains(target));
    Promise.all([nextRound(), pause(DOUBLE_PRESS_MILLIS)]).then(resolve);
  });
  listening.abort();
}

/**
 * `work` may return a notice that confirms it: a text, or `{text, now}`. The control is not disabled meanwhile, since it
 * would lose the focus.
 */
export async function act(control, work) {
  if (isBusy(control)) {
    return;
  }
  const panel = control.closest('section');
  control.setAttribute('aria-busy', 'true');
  clearNotice(panel);
  try {
    const result = await work();
    if (typeof result === 'string' || result?.now) {
      showNotice(panel, result, 'good');
    }
  } catch (error) {
    showNotice(panel, noticeOf(error), 'bad');
  }
  await settle(control);
  control.removeAttribute('aria-busy');
  refresh();
}

export const onClick = (control, work) => control.addEventListener('click', () => act(control, work));

/**
 * Sends each value that is chosen in a select, also one that is chosen while the last is on its way. `begin()` is called
 * at the first, and returns the function that sends them.
 */
export const onChoice = (select, begin) => select.addEventListener('change', () => act(select, async () => {
  const send = begin();
  for (let sent; sent !== select.value;) {
    sent = select.value;
    await send(sent);
  }
}));

/** Shows what the library has, unless a choice is on its way there. Call it in every round, to undo a refused choice. */
export function showChoice(select, value) {
  if (!isBusy(select) && select.value !== value) {
    select.value = value;
  }
}

// The second click of a double click may land on another button, which has moved there or changed its meaning.
document.addEventListener('click', event => {
  if (event.detail > 1 && event.target.closest('button')) {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });

document.addEventListener('keydown', event => {
  if (event.repeat && event.key === 'Enter') {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });
