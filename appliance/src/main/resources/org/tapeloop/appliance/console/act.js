// Carries out what the user asks for, and says in the control's panel how it went.

import { Refusal } from './api.js';
import { setAttributes, setText } from './dom.js';
import { refresh } from './live.js';

/** `work` may return a line that confirms it. The control is not disabled meanwhile, since it would lose the focus. */
export async function act(control, work) {
  if (control.hasAttribute('aria-busy')) {
    return;
  }
  const notice = control.closest('section').querySelector('.notice');
  const say = (text, kind) => {
    setText(notice, text);
    setAttributes(notice, { class: `notice ${kind}` });
  };
  control.setAttribute('aria-busy', 'true');
  say('', '');
  try {
    const line = await work();
    say(typeof line === 'string' ? line : '', 'good');
  } catch (error) {
    say(error instanceof Refusal ? error.message
      : 'The library did not answer, so this may or may not have been done.', 'bad');
    notice.scrollIntoView({ block: 'nearest' });
  } finally {
    control.removeAttribute('aria-busy');
    refresh();
  }
}

export const onAction = (control, event, work) => control.addEventListener(event, () => act(control, work));
