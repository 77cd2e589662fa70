// The hosts that are logged in, and to which ports.

import { badgeList, byId, el, keyedList, setAttributes, setText, show } from './dom.js';
import { joined } from './format.js';
import { watch } from './live.js';

/** As one word for a shell. */
const quoted = text => (/^[\w:./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function badge({ port, process_login: processLogin, suspended, authentication }) {
  const waiting = authentication === 'pending' ? 'authenticating' : suspended ? 'silent since LIP' : !processLogin && 'PLOGI only';
  const authenticated = ['one-way', 'mutual'].includes(authentication) && `DH-CHAP ${authentication}`;
  return { text: joined(port, waiting, authenticated), kind: waiting ? 'warn' : 'good' };
}

/** The sessions of each iSCSI initiator, in the shape of a Fibre Channel host. */
function iscsiHosts(sessions) {
  return [...new Set(sessions.map(session => session.initiator_name))].sort().map(name => {
    const own = sessions.filter(session => session.initiator_name === name);
    const chap = ({ authentication }) => authentication !== 'none' && `CHAP ${authentication}`;
    const texts = new Set(own.map(session => joined(session.port, chap(session))));
    return {
      port_name: name,
      address: own[0].address.replace(/:\d+$/, ''),
      badges: [{ text: 'iSCSI' }, ...[...texts].map(text => ({ text, kind: 'good' }))],
    };
  });
}

const draw = keyedList(byId('logins'), host => host.port_name, ({ port_name: portName }) => {
  const address = el('span', { class: 'mono quiet' });
  const name = el('p', { class: 'symbolic' });
  const machine = el('p', { class: 'machine quiet' });
  const badges = el('p', { class: 'row tight' });
  const drawBadges = badgeList(badges);
  return {
    node: el('li', {}, el('p', { class: 'row' }, el('b', { class: 'mono grow' }, portName), address),
      name, machine, badges),
    update(host) {
      setText(address, host.address);
      setText(name, joined(...new Set([host.symbolic_port_name, host.symbolic_node_name])));
      setAttributes(name, { title: host.node_name ? `Node name ${host.node_name}` : '' });
      setText(machine, joined(host.host_name, host.host_model, host.host_driver));
      drawBadges(host.badges ?? [...(host.fabric ? [{ text: 'fabric' }] : []), ...host.ports.map(badge)]);
    },
  };
});

watch(['logins', 'iscsi', 'start'], ({ logins: fibreChannel, iscsi, status }) => {
  const logins = [...fibreChannel.logins, ...iscsiHosts(iscsi.sessions)];
  draw(logins);
  setText(byId('login-count'), logins.length ? String(logins.length) : '');
  // A library that listens on every interface is reached where this page came from.
  const attach = status.attach?.replace(/:(0\.0\.0\.0|\[[0:]+]):/, `:${location.hostname}:`);
  show(byId('attach'), Boolean(attach));
  setText(byId('attach-hint'), attach ? `tapeloop host --attach ${quoted(attach)} discover` : '');
});
