// A drive's card: its cartridge, where the tape stands, and how fast data flows.

import { classes, el, setAttributes, setText } from './dom.js';
import { joined, number, size, words } from './format.js';
import { state, watch } from './live.js';

/** A rate is the mean over at least this time. */
const RATE_MILLIS = 1500;

const cards = new Map();

const percent = (part, whole) => `${Math.min(100, (100 * part) / whole)}%`;

function rateMeter() {
  let readings = [];
  return ({ bytes_written: written, bytes_read: read }, millis) => {
    // Counts that have fallen are those of a library that has started again.
    readings = [...readings.filter(each => each.written <= written && each.read <= read), { millis, written, read }];
    readings = readings.slice(Math.max(0, readings.findLastIndex(each => millis - each.millis >= RATE_MILLIS)));
    const [first] = readings;
    const rate = bytes => `${size((1000 * bytes) / (millis - first.millis))}/s`;
    return joined(written > first.written && `writing ${rate(written - first.written)}`,
      read > first.read && `reading ${rate(read - first.read)}`);
  };
}

export function driveCard({ name }) {
  const [model, activity, label, fill, place] =
    ['quiet', 'activity', 'label', 'quiet', 'place'].map(kind => el('span', { class: kind }));
  const [data, head] = ['data', 'head'].map(kind => el('i', { class: kind }));
  const node = el('div', { id: name, role: 'group', 'aria-label': name },
    el('p', {}, el('span', {}, el('b', {}, name), ' ', model), activity),
    el('p', {}, label, fill),
    el('div', { class: 'tape' }, data, head),
    el('p', {}, place));
  const measure = rateMeter();
  let element;

  function draw(drive) {
    const { tape } = drive;
    const rate = measure(drive, state.millis);
    const trouble = joined(drive.problem, ...element.conditions.map(words), drive.cleaning_due && 'needs cleaning');
    setAttributes(node, {
      class: classes({ drive: true, [drive.state]: true, busy: rate, troubled: trouble, sought: element.found }),
      title: joined(`${drive.vendor} ${drive.product} ${drive.serial_number}`, `element ${element.address}`, trouble),
    });
    setText(model, drive.product);
    setText(activity, rate || drive.state);
    setText(label, drive.label ?? element.cartridge?.label ?? 'no cartridge');
    setText(fill, tape ? `${size(tape.end.used_bytes)} of ${size(tape.capacity_bytes)}` : '');
    setText(place, joined(trouble, tape?.partition > 0 && `partition ${tape.partition}`,
      tape && `file ${number(tape.position.file)} · block ${number(tape.position.object)} of ${number(tape.end.object)}`,
      tape?.write_protected && 'protected') || `element ${element.address}`);
    data.style.width = tape ? percent(tape.end.used_bytes, tape.capacity_bytes) : '0';
    head.style.left = tape ? percent(tape.position.used_bytes, tape.capacity_bytes) : '0';
  }

  cards.set(name, draw);
  return {
    node,
    update(now) {
      element = now;
      draw(state.drives.drives.find(drive => drive.name === name));
    },
  };
}

// In every round, since a rate falls when nothing changes.
watch(['status'], ({ drives }) => drives.drives.forEach(drive => cards.get(drive.name)?.(drive)));
