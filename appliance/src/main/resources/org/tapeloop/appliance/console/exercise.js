// Runs one scenario, and returns its result.

import { Refusal, get, getText, pause, post, remove, request, route } from './api.js';

const POLL_MILLIS = 300;

/** The library ends a run that has not been asked after for this long. Until then, a lost answer costs nothing. */
const LEASE_MILLIS = 10_000;

export const simulate = name => post(route`/scenarios/${name}/simulate`);

/**
 * Asking for the result is what keeps the run alive. `onStage` hears what it waits for. It returns null if `isStopped`
 * became true first.
 */
export async function exercise(name, initiator, { isStopped, onStage }) {
  const body = await getText(route`/scenarios/${name}`);
  const started = await request('POST', route`/exercises?initiator=${initiator}`, { body, type: 'application/yaml' });
  let { id, stage, result } = await started.json();
  let heard = Date.now();
  while (!result && !isStopped()) {
    onStage(stage);
    await pause(POLL_MILLIS);
    try {
      ({ stage, result } = await get(`/exercises/${id}`));
      heard = Date.now();
    } catch (error) {
      if (error instanceof Refusal || Date.now() - heard > LEASE_MILLIS) {
        throw error;
      }
    }
  }
  return result ?? (await remove(`/exercises/${id}`)).result;
}
