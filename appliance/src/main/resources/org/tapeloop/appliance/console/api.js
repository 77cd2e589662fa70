// Calls to /api/v1.

const TOKEN = 'tapeloop.token';
const READ_LIMIT_MILLIS = 8000;

/** The library's own answer that it will not do something, as opposed to no answer. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const keepToken = token => sessionStorage.setItem(TOKEN, token);
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

/** A tag for routes, which escapes what is put into them. */
export const route = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

export async function request(method, path, { body, type = 'application/json', signal } = {}) {
  const headers = {
    ...(hasToken() && { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` }),
    ...(body && { 'Content-Type': type }),
  };
  const response = await fetch(`api/v1${path}`, { method, headers, body, signal, cache: 'no-store' });
  if (!response.ok) {
    const answer = await response.json().catch(() => ({}));
    throw new Refusal(response.status, answer.error ?? `HTTP ${response.status}`);
  }
  return response;
}

/** Gives up after a while, so that a library that hangs is noticed. */
export const getText = async path =>
  (await request('GET', path, { signal: AbortSignal.timeout(READ_LIMIT_MILLIS) })).text();

export const get = async path => JSON.parse(await getText(path));

/** Has no time limit, since an action waits for the robot. */
export const post = async (path, value = {}) => (await request('POST', path, { body: JSON.stringify(value) })).json();

export const remove = async path => (await request('DELETE', path)).json();
