// Draws stations on a circle: joined in a ring for a loop, and else each to the centre.

import { byId, classes, keyedList, setAttributes, setText, svg } from './dom.js';
import { listbox } from './listbox.js';

const WIDTH = 420;

/** The more stations, the less is written beside each. Sizes are in units of the view box. */
const SCALES = [
  { most: 10, name: 'roomy', height: 250, radius: 78, dot: 15 },
  { most: 26, name: 'close', height: 390, radius: 122, dot: 12 },
  { most: Infinity, name: 'crowded', height: 410, radius: 176, dot: 3.6 },
];

/** How far inside the circle a station that is out of the loop stands, in its own radii. */
const OUT_DOTS = 1.6;

const polar = (radius, angle) => ({ x: radius * Math.sin(angle), y: -radius * Math.cos(angle) });

/** Text that runs outwards from the circle, and is never upside down. */
function radial(radius, angle) {
  const left = angle > Math.PI;
  const degrees = (angle * 180) / Math.PI + (left ? 90 : -90);
  return { x: left ? -radius : radius, y: 0, transform: `rotate(${degrees})`, 'text-anchor': left ? 'end' : 'start' };
}

/** Level text, as the first or second of two lines beside a station. */
function beside(radius, angle, line) {
  const { x, y } = polar(radius, angle);
  const anchor = Math.abs(x) < 1 ? 'middle' : x < 0 ? 'end' : 'start';
  return { x, y: y + (anchor === 'middle' ? 9 : 4) * (y / radius) + 13 * line - 6, transform: null, 'text-anchor': anchor };
}

const facts = new WeakMap();
let selected = null;

const showFacts = () =>
  setText(byId('station'), selected?.isConnected ? facts.get(selected) : 'Select a port for its names and counts.');

const drawEach = keyedList(byId('stations'), station => station.key, () => {
  const [title, dot] = [svg('title'), svg('circle')];
  const [mark, name, note] = ['mark', 'name', 'note'].map(kind => svg('text', { class: kind }));
  const node = svg('g', { role: 'option' }, title, dot, mark, name, note);
  return {
    node,
    update({ scale, angle, at, ...station }) {
      const outside = scale.radius + scale.dot + 6;
      facts.set(node, station.facts);
      setAttributes(node, { class: classes({ station: true, ...station.kinds }) });
      setAttributes(dot, { cx: at.x, cy: at.y, r: scale.dot });
      setAttributes(mark,
        scale.name === 'crowded' ? radial(outside - 2, angle) : { ...at, transform: null, 'text-anchor': 'middle' });
      setAttributes(name, scale.name === 'roomy' ? beside(outside, angle, 0) : radial(outside, angle));
      setAttributes(note, beside(outside, angle, 1));
      setText(title, station.facts);
      setText(mark, station.mark);
      setText(name, station.name);
      setText(note, station.note ?? '');
    },
  };
});

const [wires, hub] = [svg('path', { class: 'wires' }), svg('circle', { class: 'hub', r: 42 })];
const captions = [-12, 5, 20].map((y, line) => svg('text', { y, class: line ? 'caption' : 'caption first' }));
byId('fibres').append(wires, hub, ...captions);

const circle = radius =>
  `M 0 ${-radius} a ${radius} ${radius} 0 1 1 0 ${2 * radius} a ${radius} ${radius} 0 1 1 0 ${-2 * radius}`;

/** Each station is `{key, mark, name, note, kinds, facts}`, and `centre` has three lines. */
export function drawStations(stations, isLoop, centre) {
  const scale = SCALES.find(({ most }) => stations.length <= most);
  const placed = stations.map((station, index) => {
    const angle = (2 * Math.PI * index) / stations.length;
    const inset = isLoop && station.kinds.out ? OUT_DOTS * scale.dot : 0;
    return { ...station, scale, angle, at: polar(scale.radius - inset, angle) };
  });
  setAttributes(byId('ring'), {
    viewBox: `${-WIDTH / 2} ${-scale.height / 2} ${WIDTH} ${scale.height}`,
    class: `${scale.name} ${isLoop ? 'loop' : 'star'}`,
  });
  setAttributes(wires, {
    d: isLoop ? circle(scale.radius)
      : placed.filter(({ kinds }) => !kinds.out).map(({ at }) => `M 0 0 L ${at.x} ${at.y}`).join(' '),
  });
  captions.forEach((caption, line) => setText(caption, centre[line]));
  drawEach(placed);
  showFacts();
}

listbox(byId('ring'), {
  onSelect(option) {
    selected = option;
    showFacts();
  },
});
