// One scenario: its rule and, once it has run, its verdict, steps and frames.

import { button, el, save } from './dom.js';
import { joined, words } from './format.js';

export const VERDICT_KINDS = { pass: 'good', fail: 'bad', 'not-triggered': 'warn', running: 'warn' };

const ARROWS = { 'from-host': 'host →', 'to-host': 'host ←' };
const RUNG_KINDS = { fault: 'warn', met: 'good', failed: 'bad', gap: 'quiet' };

function rung({ seconds, kind, port, text, fate }) {
  const struck = fate && fate !== 'passed';
  return el('tr', { class: struck ? 'bad' : RUNG_KINDS[kind] },
    el('td', {}, seconds.toFixed(3)),
    el('td', {}, kind in ARROWS ? `${ARROWS[kind]} ${port}` : kind === 'gap' ? '' : kind),
    el('td', {}, joined(text, struck && fate)));
}

const step = ({ expected, met }) =>
  el('li', { class: met ? 'good' : met === false ? 'bad' : 'quiet' },
    `${met ? 'Met' : met === false ? 'Not met' : 'Not reached'}: ${expected}`);

function evidence({ scenario, verdict, reason, recovery_seconds: seconds, topology, faults, steps, ladder, capture }) {
  const download = () =>
    save(new Blob([Uint8Array.from(atob(capture), byte => byte.charCodeAt(0))]), `${scenario}.pcapng`);
  return [
    el('p', { class: 'row' },
      el('span', { class: `badge ${VERDICT_KINDS[verdict] ?? ''}` }, words(verdict)),
      el('span', { class: 'grow' }, joined(reason, seconds != null && `recovered in ${seconds.toFixed(1)} s`, topology)),
      capture && button('Download capture', download)),
    ...faults.map(fault => el('p', {}, el('code', {}, fault))),
    el('ol', {}, ...steps.map(step)),
    el('table', { 'aria-label': 'Frames, in seconds from the fault' }, el('tbody', {}, ...ladder.map(rung))),
  ];
}

export const report = (scenario, result) => [
  el('h3', {}, scenario.title),
  el('p', {}, scenario.rule),
  el('p', { class: 'quiet' }, scenario.source),
  ...(result ? evidence(result) : []),
];
