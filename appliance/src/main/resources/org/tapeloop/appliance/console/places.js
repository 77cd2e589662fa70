// Where a cartridge is, in words.

import { state } from './live.js';

const PLACES = {
  storage: 'Cell', 'import-export': 'Import/export cell', reserved: 'Reserved cell', transport: 'Hand',
  'data-transfer': 'Drive element',
};

export const placeOf = ({ type, address }) => (type === 'shelf' ? 'Shelf' : `${PLACES[type]} ${address}`);

/** Such as "in cell 1003"; nothing if the library has no such cartridge. */
export function whereIs(label, { changers, shelf } = state.library) {
  const cell = changers.flatMap(({ elements }) => elements).find(({ cartridge }) => cartridge?.label === label);
  return cell ? `in ${placeOf(cell).toLowerCase()}` : shelf.some(each => each.label === label) && 'on the shelf';
}

/** A notice that goes when the cartridge leaves the place that it has in `library`, the answer to an action. */
export function whileThere(label, library, text = `${label} is now ${whereIs(label, library)}.`) {
  const place = whereIs(label, library);
  return { text, now: () => whereIs(label) === place && text };
}
