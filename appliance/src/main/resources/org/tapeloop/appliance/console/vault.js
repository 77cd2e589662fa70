// Shows what the vault lacks and where each cartridge is. A library without a vault has no such panel.

import { onClick } from './act.js';
import { get, post, route } from './api.js';
import { byId, el, keyedList, setAttributes, setText, show } from './dom.js';
import { count, joined, size } from './format.js';
import { eachRound, refresh, watch } from './live.js';

const MAX_LISTED = 100;
const from = byId('vault-from');
let hasVault = false;

const list = (id, describe) => keyedList(byId(id), cartridge => cartridge.label, ({ label }) => {
  const facts = el('span');
  return {
    node: el('li', {}, el('code', {}, label), ' ', facts),
    update(cartridge) {
      setText(facts, describe(cartridge));
      setAttributes(facts, { class: cartridge.safe ? 'quiet' : 'warn' });
    },
  };
});

function whereabouts({ used_bytes: used, local_bytes: local, unsafe_bytes: unsafe, safe }) {
  const onDisk = local === used ? 'all on this disk' : `${local === 0 ? 'none' : size(local)} on this disk`;
  const lacking = unsafe > 0 ? `${size(unsafe)} not in the vault` : 'its last change is not in the vault';
  return joined(used === 0 ? 'blank' : size(used), used > 0 && onDisk, safe ? 'in the vault' : lacking);
}

const drawUnsafe = list('vault-unsafe', ({ bytes, age_seconds: age, problem }) => joined(size(bytes), `for ${age} s`, problem));
const drawCartridges = list('vault-cartridges', whereabouts);

function drawSummary({ location, contents, problem, missing_objects: missing, backlog_bytes: bytes, unsafe }) {
  setText(byId('vault-state'), joined(location,
    contents && `${count(contents.cartridges, 'cartridge')} with ${size(contents.record_bytes)}`,
    contents && `history back to ${new Date(contents.oldest_epoch_millis).toLocaleString()}`));
  const backlog = unsafe.length > 0 && `Not yet safe: ${size(bytes)} on ${count(unsafe.length, 'cartridge')}`;
  const loss = missing > 0 && `The store has lost ${count(missing, 'object')}; tapeloop vault verify names the cartridges`;
  setText(byId('vault-backlog'), joined(problem, loss, backlog) || (contents ? 'All that hosts have synced is safe.' : ''));
  setAttributes(byId('vault-backlog'), { class: problem || loss || backlog ? 'warn' : null });
  drawUnsafe(unsafe.slice(0, MAX_LISTED));
}

// A library keeps or lacks its vault until it starts again.
watch(['start'], () => {
  hasVault = true;
});

eachRound(async () => {
  if (!hasVault) {
    return;
  }
  const { vault } = await get('/vault');
  hasVault = vault !== null;
  show(byId('vault'), hasVault);
  show(byId('vault-link'), hasVault);
  if (hasVault) {
    drawSummary(vault);
    const { cartridges, next } = await get(route`/vault/cartridges?from=${from.value.trim()}`);
    drawCartridges(cartridges);
    setText(byId('vault-more'), next === null ? '' : `More follow from ${next}.`);
  }
});

from.addEventListener('input', refresh);
onClick(byId('vault-sync'), () => post('/vault/sync').then(() => 'Uploading now'));
