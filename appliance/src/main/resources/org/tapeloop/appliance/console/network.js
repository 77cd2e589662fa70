// Turns the loop, or where there is none the ports and their hosts, into stations for the drawing.

import { byId, setText } from './dom.js';
import { count, joined, number, words } from './format.js';
import { watch } from './live.js';
import { drawStations } from './ring.js';

const CENTRES = { fabric: 'Switch', enode: 'FCoE switch', vn2vn: 'Ethernet' };
const INITIALIZING = ['initializing', 'open-init'];
const AT_REST = ['monitoring', 'offline', ...INITIALIZING];

const lastByte = address => address?.slice(-2).toUpperCase();

const ownFacts = port => joined(port.address, port.port_name,
  `${number(port.frames_received)} frames in, ${number(port.frames_sent)} out`,
  `${count(port.open_exchanges, 'exchange')} open`);

const hostFacts = host => joined(host.address, host.port_name, host.symbolic_port_name, host.host_name);

/**
 * A LIP can give a host's AL_PA to another port, while the logins of a host that has died last until RR_TOV ends. So a
 * host is named at its address only if it has been heard from since the last LIP, or is known to the fabric alone.
 */
const isStillThere = host => host.ports.length === 0 || host.ports.some(login => !login.suspended);

/** A slot has no AL_PA while it is out of the loop, and several if a hub is plugged in to it. */
function onLoop({ loop, ports: { ports }, logins: { logins } }) {
  const area = address => address?.slice(0, -2);
  const areas = new Set(['00.00.', ...ports.map(port => area(port.address))]);
  const hosts = new Map(logins.filter(host => areas.has(area(host.address)) && isStillThere(host))
    .map(host => [lastByte(host.address), host]));
  return loop.slots.flatMap(slot => (slot.alpas.length ? slot.alpas : ['--']).map((alpa, index) => {
    const own = ports.find(({ name }) => name === slot.name);
    const host = hosts.get(alpa);
    const master = alpa === loop.master;
    const name = alpa === '00' ? 'FL_Port' : own?.name ?? (host ? 'host' : 'fibre');
    const state = slot.bypass ? 'bypassed' : slot.state && words(slot.state);
    return {
      key: `${slot.name} ${index}`,
      mark: alpa,
      name,
      note: joined(master && 'master', state),
      kinds: {
        own, master, fabric: alpa === '00', out: slot.bypass,
        initializing: !slot.bypass && INITIALIZING.includes(slot.state),
        active: slot.state && !AT_REST.includes(slot.state),
      },
      facts: joined(name, alpa !== '--' && `AL_PA ${alpa}`, master && 'loop master', state, slot.bypass_cause,
        own && ownFacts(own), host && hostFacts(host), !own && `slot ${slot.name}`,
        slot.link_errors > 0 && count(slot.link_errors, 'link error')),
    };
  }));
}

const offLoop = ({ ports: { ports }, logins: { logins } }) => [
  ...ports.map(port => ({
    key: port.name,
    mark: port.name.replace(/^(.)\D*/, '$1').toUpperCase(),
    name: port.name,
    note: port.online ? port.address : 'offline',
    kinds: { own: true, out: !port.online, active: port.open_exchanges > 0 },
    facts: joined(port.name, ownFacts(port)),
  })),
  ...logins.map(host => ({
    key: host.port_name, mark: 'H', name: 'host', note: host.address, kinds: {}, facts: hostFacts(host),
  })),
];

function loopCentre(stations, master) {
  const bypassed = stations.filter(({ kinds }) => kinds.out).length;
  const phase = stations.some(({ kinds }) => kinds.initializing) ? 'Initializing'
    : stations.some(({ mark }) => mark !== '--') ? 'Loop up' : 'Loop down';
  return [phase, joined(count(stations.length - bypassed, 'port'), bypassed && `${bypassed} bypassed`),
    master ? `master ${master}` : ''];
}

watch(['loop', 'ports', 'logins'], state => {
  const { topology } = state.status;
  const isLoop = !(topology in CENTRES);
  const stations = isLoop ? onLoop(state) : offLoop(state);
  setText(byId('network-title'), isLoop ? 'Loop' : 'Network');
  setText(byId('network-state'), isLoop ? `${words(topology)}, clockwise` : topology);
  drawStations(stations, isLoop,
    isLoop ? loopCentre(stations, state.loop.master) : [CENTRES[topology], count(stations.length, 'port'), '']);
});
