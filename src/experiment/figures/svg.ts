/** What the figures share: their look, and the way from a plot to a file. */
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

export const INK = '#1f2933';
export const MUTED = '#7b8794';
export const RED = '#d1242f';
/** No red, which is the platoon's. The first five are Okabe and Ito's, which the colour-blind can tell apart. */
export const COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#8c6d31',
  '#6a51a3',
  '#7f9c00',
  '#b5179e',
  '#00707a',
];

export const TAU_LABEL = 'τ, the share of the time cost that a follower pays';
export const XI_LABEL = 'ξ, the share of the fuel cost that a follower pays';

const FONT = 'Helvetica, Arial, sans-serif';
const LINE_PX = 18;
/** Plot puts titles and legends in HTML round the SVG, so these are drawn into the top margin instead. */
export const HEAD_PX = 84;

export interface Heading {
  title: string;
  subtitle: string;
  key?: { label: string; colour: string }[];
}

export function renderSvg({ title, subtitle, key = [] }: Heading, options: Plot.PlotOptions): string {
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = Plot.plot({ marginTop: HEAD_PX, ...options, document });
  const add = (parent: typeof svg, tag: string, attributes: Record<string, string | number>, text = '') => {
    const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    element.textContent = text;
    return parent.appendChild(element);
  };
  const look = { xmlns: 'http://www.w3.org/2000/svg', color: INK, 'font-family': FONT, 'font-size': '12' };
  for (const [name, value] of Object.entries(look)) svg.setAttribute(name, value);
  svg.prepend(add(svg, 'title', {}, title), add(svg, 'rect', { width: '100%', height: '100%', fill: 'white' }));
  const left = { x: 12, 'text-anchor': 'start' };
  add(svg, 'text', { ...left, y: 22, 'font-size': 16, 'font-weight': 'bold' }, title);
  add(svg, 'text', { ...left, y: 22 + LINE_PX, fill: MUTED }, subtitle);
  const legend = add(svg, 'text', { ...left, y: 24 + 2 * LINE_PX });
  for (const [index, { label, colour }] of key.entries()) {
    add(legend, 'tspan', { fill: colour, 'font-weight': 'bold', dx: index ? 16 : 0 }, `● ${label}`);
  }
  return `${svg.outerHTML}\n`;
}
