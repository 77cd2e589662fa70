// The selected cell, and what the operator can do with it.

import { onAction } from './act.js';
import { get, post, route } from './api.js';
import { byId, optionList, setText, show } from './dom.js';
import { count, joined, size, words } from './format.js';
import { state, watch } from './live.js';

/** Reading a cartridge's facts opens it, so they wait until the selection rests. */
const REST_MILLIS = 250;
const PLACES = {
  storage: 'Cell', 'import-export': 'Import/export cell', reserved: 'Reserved cell', transport: 'Hand',
  'data-transfer': 'Drive element',
};

const drawShelf = optionList(byId('insert-which'));
let selected = null;
let marked = null;
let facts = { label: null };
let timer;

const placeOf = ({ type, address }) => (type === 'shelf' ? 'Shelf' : `${PLACES[type]} ${address}`);

export const describeCell = cell => joined(`${placeOf(cell)}: ${cell.cartridge?.label ?? 'empty'}`,
  cell.cartridge?.medium, ...cell.conditions.map(words));

export function inspect(cell, node) {
  marked?.removeAttribute('data-inspected');
  marked = node;
  node.setAttribute('data-inspected', '');
  selected = cell;
  draw();
}

export function focusInspector() {
  byId('inspector').querySelector('button:not([hidden]), select:not([hidden])')?.focus();
}

/** The selected place as it is now; null if it was a cartridge that has left the shelf. */
function current() {
  const { changers, shelf } = state.library;
  if (selected?.type === 'shelf') {
    const cartridge = shelf.find(({ label }) => label === selected.cartridge.label);
    return cartridge && { type: 'shelf', cartridge };
  }
  return changers.find(({ name }) => name === selected?.changer)?.elements
    .find(({ address }) => address === selected.address);
}

function readFacts(label) {
  facts = { label };
  clearTimeout(timer);
  timer = label && setTimeout(async () => {
    const found = await get(route`/cartridges/${label}`)
      .then(({ cartridge }) => cartridge.facts, error => ({ problem: error.message }));
    if (facts.label === label) {
      facts = { label, ...found };
      draw();
    }
  }, REST_MILLIS);
}

function draw() {
  const cell = current();
  const cartridge = cell?.cartridge;
  if (facts.label !== cartridge?.label) {
    readFacts(cartridge?.label);
  }
  const known = facts.medium !== undefined;
  setText(byId('inspected'), cell ? `${placeOf(cell)}: ${cartridge?.label ?? 'empty'}` : '');
  setText(byId('inspected-facts'), !cell ? 'Select a cell to see what is in it, and to insert or remove a cartridge.'
    : joined(cartridge?.medium, known && `${size(facts.used_bytes)} of ${size(facts.capacity_bytes)}`,
      known && count(facts.filemarks, 'filemark'), facts.write_protected && 'protected', facts.problem,
      cell.source != null && `from ${cell.source}`, cell.state));
  const reachable = Boolean(cell) && cell.type !== 'transport' && cell.type !== 'shelf';
  const fillable = reachable && !cartridge && state.library.shelf.length > 0;
  drawShelf(fillable ? state.library.shelf.map(({ label }) => ({ value: label })) : []);
  show(byId('insert'), cell?.type === 'shelf');
  show(byId('insert-which'), fillable);
  show(byId('insert-here'), fillable);
  show(byId('remove'), reachable && Boolean(cartridge));
  show(byId('protect'), Boolean(cartridge));
  show(byId('label-state'), Boolean(cartridge));
  setText(byId('protect'), facts.write_protected ? 'Unprotect' : 'Protect');
  byId('label-state').value = cartridge?.label_state;
}

/** Says where a cartridge is, by the answer to an operator's action. */
export function whereIs(label, { changers }) {
  const cell = changers.flatMap(({ elements }) => elements).find(({ cartridge }) => cartridge?.label === label);
  return `${label} is now ${cell ? `in ${placeOf(cell).toLowerCase()}` : 'on the shelf'}.`;
}

const move = async (verb, body) => whereIs(body.label, await post(`/library/${verb}`, body));

onAction(byId('insert'), 'click', () => move('insert', { label: facts.label }));
onAction(byId('remove'), 'click', () => move('remove', { label: facts.label }));
onAction(byId('insert-here'), 'click', () =>
  move('insert', { label: byId('insert-which').value, address: selected.address, changer: selected.changer }));
onAction(byId('label-state'), 'change', () =>
  post('/library/label', { label: facts.label, state: byId('label-state').value }));
onAction(byId('protect'), 'click', async () => {
  const { label, write_protected: isProtected } = facts;
  const answer = await post(route`/cartridges/${label}/protect`, { write_protected: !isProtected });
  facts = { label, ...answer.facts };
  draw();
});

watch(['library'], draw);
