// Runs one scenario, and returns its result.

import { get, getText, post, remove, request, route } from './api.js';

const POLL_MILLIS = 300;

export const simulate = name => post(route`/scenarios/${name}/simulate`);

/** Asking for the result is what keeps the run alive. It returns null if `isStopped` became true first. */
export async function exercise(name, initiator, isStopped) {
  const body = await getText(route`/scenarios/${name}`);
  const started = await request('POST', route`/exercises?initiator=${initiator}`, { body, type: 'application/yaml' });
  let { id, result } = await started.json();
  while (!result && !isStopped()) {
    await new Promise(resolve => setTimeout(resolve, POLL_MILLIS));
    ({ result } = await get(`/exercises/${id}`));
  }
  return result ?? (await remove(`/exercises/${id}`)).result;
}
