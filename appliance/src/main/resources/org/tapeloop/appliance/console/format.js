// Numbers and names as the page shows them.

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];
const GROUPED = new Intl.NumberFormat('en');

export function size(bytes) {
  const rounded = Number(bytes.toPrecision(3));
  const power = rounded < 1 ? 0 : Math.floor(Math.log10(rounded) / 3);
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${UNITS[power]}`;
}

export const number = value => GROUPED.format(value);

export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;

export const words = name => name.replaceAll('-', ' ');

export const capitalized = text => text.charAt(0).toUpperCase() + text.slice(1);

export const joined = (...parts) => parts.filter(Boolean).join(' · ');

export const clock = epochMillis => new Date(epochMillis).toTimeString().slice(0, 8);
