// The armed fault rules, and the recovery steps that the ports have counted.

import { onClick } from './act.js';
import { remove } from './api.js';
import { badgeList, byId, el, keyedList, setAttributes, setText, show } from './dom.js';
import { count, number } from './format.js';
import { watch } from './live.js';

const STEPS = {
  rec: 'REC', 'srr-xfer-rdy': 'SRR for XFER_RDY', 'srr-data': 'SRR for data', 'srr-status': 'SRR for status',
  command: 'command again', abts: 'ABTS', rrq: 'RRQ', authentication: 'login kept after LIP',
};

const drawRules = keyedList(byId('rules'), rule => `${rule.id} ${rule.arguments}`, ({ id, arguments: text }) => {
  const hits = el('span');
  const clear = el('button', { 'aria-label': `Clear ${text}` }, 'Clear');
  onClick(clear, () => remove(`/faults/${id}`));
  return {
    node: el('li', { class: 'row' }, el('code', { class: 'grow' }, text), hits, clear),
    update(rule) {
      setText(hits, `${rule.armed ? 'armed' : 'spent'}, ${count(rule.hits, 'hit')}`);
      setAttributes(hits, { class: rule.armed ? 'badge warn' : 'badge', title: `Matched: ${number(rule.matches)}` });
    },
  };
});

const drawRecoveries = badgeList(byId('recoveries'));

onClick(byId('clear-faults'), () => remove('/faults'));

watch(['faults'], ({ faults: { faults } }) => {
  drawRules(faults);
  show(byId('clear-faults'), faults.length > 0);
});

watch(['ports'], ({ ports: { ports } }) => {
  const totals = new Map();
  for (const [kind, times] of ports.flatMap(port => Object.entries(port.recoveries))) {
    totals.set(kind, times + (totals.get(kind) ?? 0));
  }
  drawRecoveries([
    { text: totals.size ? 'Recoveries' : 'No recovery so far', kind: 'plain' },
    ...[...totals].map(([kind, times]) => ({ text: `${STEPS[kind] ?? kind} ×${number(times)}`, kind: 'good' })),
  ]);
});
