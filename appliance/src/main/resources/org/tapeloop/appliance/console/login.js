// Asks for the API's token.

import { forgetToken, hasToken, keepToken } from './api.js';
import { byId, onSubmit, setText } from './dom.js';

const dialog = byId('login');

onSubmit(dialog.querySelector('form'), () => {
  keepToken(byId('token').value.trim());
  byId('token').value = '';
  dialog.close();
});

/** Ends when the dialog closes. */
export function askForToken() {
  setText(byId('login-problem'), hasToken() ? 'That token was not accepted.' : '');
  forgetToken();
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', resolve, { once: true }));
}
