// The list of scenarios, with their verdicts for the chosen host.

import { act } from './act.js';
import { byId, el, keyedList, optionList, setAttributes, setText } from './dom.js';
import { exercise, simulate } from './exercise.js';
import { joined, words } from './format.js';
import { listbox } from './listbox.js';
import { state, watch } from './live.js';
import { VERDICT_KINDS, report } from './report.js';

const SIMULATED = 'The built-in host, in a simulated library. This library is not touched.';
const LIVE = 'The faults strike this library: some are felt by every host. The host must be busy with I/O to set them off.';

const hosts = byId('scenario-host');
const drawHosts = optionList(hosts);

/** By host and scenario. */
const results = new Map();
let selected = null;
let reported = null;

/** `{name, place, stage, host, stopped}` while scenarios run. */
let run = null;

const resultOf = name => results.get(`${hosts.value} ${name}`);

const drawList = keyedList(byId('scenario-list'), scenario => scenario.name, ({ name, title }) => {
  const verdict = el('span');
  const node = el('div', { role: 'option', class: 'row', title, 'data-name': name },
    el('span', { class: 'mono grow' }, name), verdict);
  return {
    node,
    update({ misfit }) {
      const found = run?.name === name && run.host === hosts.value ? 'running'
        : resultOf(name)?.verdict ?? (hosts.value && misfit && 'not-applicable');
      setText(verdict, found ? words(found) : '');
      setAttributes(verdict, { class: found ? `badge ${VERDICT_KINDS[found] ?? ''}` : null });
    },
  };
});

function drawStage() {
  const { number, count, awaited, seconds_left: seconds } = run?.stage ?? {};
  setText(byId('scenario-stage'), !run ? '' : run.stopped ? 'Stopping'
    : run.stage ? joined(`Step ${number} of ${count} expects that ${awaited}`, `${Math.ceil(seconds)} s left`)
      : run.host ? 'Starting' : 'Simulating, on virtual time');
}

function draw() {
  const { scenarios } = state.scenarios;
  const verdicts = scenarios.map(({ name }) => resultOf(name)?.verdict).filter(Boolean);
  drawList(scenarios);
  setText(byId('verdicts'), joined(run && `running ${run.name}${run.place}`,
    ...[...new Set(verdicts)].map(verdict => `${verdicts.filter(each => each === verdict).length} ${words(verdict)}`)));
  setText(byId('scenario-warning'), hosts.value ? LIVE : SIMULATED);
  drawStage();
  setText(byId('run-all'), run ? 'Stop' : 'Run all');
  const scenario = scenarios.find(({ name }) => name === selected);
  const subject = resultOf(selected) ?? scenario;
  if (subject !== reported) {
    reported = subject;
    byId('scenario-report').replaceChildren(...report(scenario, resultOf(selected)));
  }
}

function onStage(stage) {
  run.stage = stage;
  drawStage();
}

async function runEach(names) {
  const host = hosts.value;
  run = { host, stopped: false };
  try {
    for (const [index, name] of names.entries()) {
      if (!run.stopped) {
        Object.assign(run, { name, place: names.length > 1 ? `, ${index + 1} of ${names.length}` : '', stage: null });
        draw();
        const result = await (host ? exercise(name, host, { isStopped: () => run.stopped, onStage }) : simulate(name));
        // A run that was stopped has no result, and leaves the earlier one.
        if (result) {
          results.set(`${host} ${name}`, result);
        }
      }
    }
  } finally {
    run = null;
    draw();
  }
}

const start = names => act(byId('run-one'), () => runEach(names));

const select = listbox(byId('scenario-list'), {
  onSelect(option) {
    selected = option.dataset.name;
    draw();
  },
  onEnter: () => start([selected]),
});

hosts.addEventListener('change', draw);
byId('run-one').addEventListener('click', () => start([selected]));
byId('run-all').addEventListener('click', () => {
  if (run) {
    run.stopped = true;
    drawStage();
  } else {
    start(state.scenarios.scenarios.map(({ name }) => name));
  }
});

watch(['logins'], ({ logins: { logins } }) => {
  const initiators = logins.filter(host => host.ports.some(login => login.process_login)).map(host => host.port_name);
  // The chosen host stays while it is logged out, as scenarios make it.
  drawHosts([...new Set(['', ...initiators, hosts.value])].sort().map(value => ({
    value, text: value ? `${value}${initiators.includes(value) ? '' : ' (logged out)'}` : 'built-in, simulated',
  })));
});

watch(['scenarios'], ({ scenarios }) => {
  drawList(scenarios.scenarios);
  select(byId('scenario-list').firstElementChild);
});
