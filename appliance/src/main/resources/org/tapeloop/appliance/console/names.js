// What the page calls doors, CAPs and buttons, in place of the names that commands take.

import { capitalized, words } from './format.js';

const STATIONS = { io: 'I/O slot', priority: 'priority cell' };

/** Parts a name such as `main1` into its word and its number. */
const parted = name => name.match(/^(.*?)(\d*)$/).slice(1);

/** The second frame of an L700e has a 1 after the names of its door and CAPs. */
function frameOf(name, all) {
  const [word, suffix] = parted(name);
  return all.filter(other => parted(other.name)[0] === word).length > 1 ? ` of frame ${Number(suffix) + 1}` : '';
}

export const doorName = (name, doors) => `door${frameOf(name, doors)}`;

export function capName(name, caps) {
  const [word, suffix] = parted(name);
  if (word === 'magazine') {
    return `magazine ${suffix}`;
  }
  const letter = caps.some(other => parted(other.name)[0] !== word) ? ` ${word.toUpperCase()}` : '';
  return STATIONS[name] ?? `CAP${letter}${frameOf(name, caps)}`;
}

/** A 3570 has `unload` for its first drive and `unload2` for its second. */
export function buttonName(name, buttons) {
  const [word, suffix] = parted(name);
  const drive = buttons.includes(`${word}2`) ? ` drive${suffix ? suffix - 1 : 0}` : '';
  return capitalized(words(word)) + drive;
}
