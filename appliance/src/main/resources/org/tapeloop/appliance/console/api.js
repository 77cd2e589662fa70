// Calls to /api/v1.

const TOKEN = 'tapeloop.token';
const READ_LIMIT_MILLIS = 8000;

/** How often, and how far apart, an action whose answer was lost is asked for again. */
const REPEATS = 2;
const REPEAT_MILLIS = 300;

/** A proxy's words for a library that has not answered it. */
const NO_ANSWER = [502, 504];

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

export const pause = millis => new Promise(resolve => setTimeout(resolve, millis));

async function send(method, path, { body, type = 'application/json', signal, key }) {
  const headers = {
    ...(hasToken() && { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` }),
    ...(body && { 'Content-Type': type }),
    ...(key && { 'Idempotency-Key': key }),
  };
  const response = await fetch(`api/v1${path}`, { method, headers, body, signal, cache: 'no-store' });
  if (NO_ANSWER.includes(response.status)) {
    throw new Error(`HTTP ${response.status}`);
  }
  if (!response.ok) {
    const answer = await response.json().catch(() => ({}));
    throw new Refusal(response.status, answer.error ?? `HTTP ${response.status}`);
  }
  return response;
}

/** An action bears a key, by which the library knows a repeat, answers it as before, and does not act twice. */
export async function request(method, path, options = {}) {
  if (method === 'GET') {
    return send(method, path, options);
  }
  const key = crypto.getRandomValues(new Uint32Array(4)).join('-');
  for (let repeats = 0; ; repeats++) {
    try {
      return new Response(await (await send(method, path, { ...options, key })).blob());
    } catch (error) {
      if (error instanceof Refusal || repeats === REPEATS) {
        throw error;
      }
      await pause(REPEAT_MILLIS);
    }
  }
}

/** Gives up after a while, so that a library that hangs is noticed. */
export const getText = async path =>
  (await request('GET', path, { signal: AbortSignal.timeout(READ_LIMIT_MILLIS) })).text();

export const get = async path => JSON.parse(await getText(path));

/** Has no time limit, since an action waits for the robot. */
export const post = async (path, value = {}) => (await request('POST', path, { body: JSON.stringify(value) })).json();

export const remove = async path => (await request('DELETE', path)).json();
