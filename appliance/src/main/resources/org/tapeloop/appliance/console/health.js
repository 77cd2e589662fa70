// What hosts get from the library now. That is more than /healthz tells, which hardware conditions and faults leave alone.

import { count, joined, words } from './format.js';

const isNotReadyRule = ({ fault, sense }) => fault === 'sense' && /^0?2\//.test(sense);

/** Why hosts cannot move cartridges, if they cannot. */
function obstacles({ status, library: { changers }, faults: { faults } }) {
  if (!status.ready) {
    return [status.obstacle];
  }
  const armed = faults.filter(each => each.armed);
  return [
    ...changers.flatMap(({ name, not_ready_text: sense, elements }) => {
      const stuck = elements.find(({ type }) => type === 'transport')?.cartridge;
      return [sense && `hosts get ${sense}`, stuck && `${stuck.label} is stuck in the hand`]
        .map(text => text && (changers.length > 1 ? `${name}: ${text}` : text));
    }),
    armed.some(({ rule }) => isNotReadyRule(rule)) && 'a fault rule answers hosts with NOT READY',
    armed.some(({ rule }) => rule.fault === 'stuck-picker') && 'a fault rule fails moves',
  ].filter(Boolean);
}

/** What will fail some commands, though not all. */
function troubles({ library: { conditions }, drives: { drives }, faults: { faults } }) {
  const armed = faults.filter(each => each.armed).length;
  return [
    ...conditions.filter(({ present }) => present.length > 0).map(({ name }) => words(name)),
    ...drives.filter(({ problem }) => problem).map(({ name }) => `${name} could not load`),
    armed > 0 && `${count(armed, 'fault')} armed`,
  ].filter(Boolean);
}

/** A text, and its kind: good or warn. */
export function health(state) {
  const [stopping, troubling] = [obstacles(state), troubles(state)];
  return stopping.length > 0 ? [`Not ready: ${joined(...stopping)}`, 'warn']
    : troubling.length > 0 ? [`Ready, with trouble: ${joined(...troubling)}`, 'warn'] : ['Ready', 'good'];
}
