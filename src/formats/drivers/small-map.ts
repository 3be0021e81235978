/** A route's outline as SVG, with north up: thick where it is in a platoon, with its steps' numbers and its roads'. */
import { METRES_PER_UNIT, type Point, RADIANS_PER_UNIT, spanM } from '../../network/geometry.ts';
import { simplifyLine } from '../plan/thin-line.ts';
import { escapeMarkup } from '../text/markup.ts';
import type { MainRoad } from './main-roads.ts';
import type { Trace } from './trace.ts';

const [WIDTH, HEIGHT, MARGIN, KEY_HEIGHT] = [400, 240, 20, 16];
const MARKER_RADIUS = 7.5;
const LETTER_WIDTH = 6;
const LEAST_SPAN_M = 200;
const MOST_SIGN_LETTERS = 26;

interface Frame {
  metresPerPixel: number;
  place(lon: number, lat: number): Point;
}

function frameOf(lines: Trace['lines']): Frame {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { points } of lines) {
    for (let at = 0; at < points.length; at += 2) {
      west = Math.min(west, points[at]);
      east = Math.max(east, points[at]);
      south = Math.min(south, points[at + 1]);
      north = Math.max(north, points[at + 1]);
    }
  }
  const [midLon, midLat] = [(west + east) / 2, (south + north) / 2];
  const shrink = Math.cos(midLat * RADIANS_PER_UNIT);
  const tall = Math.max(north - south, LEAST_SPAN_M / METRES_PER_UNIT);
  const units = Math.max(((east - west) * shrink) / (WIDTH - 2 * MARGIN), tall / (HEIGHT - KEY_HEIGHT - 2 * MARGIN));
  const tenths = (pixels: number): number => Math.round(10 * pixels) / 10;
  return {
    metresPerPixel: units * METRES_PER_UNIT,
    place: (lon, lat) => [
      tenths(WIDTH / 2 + ((lon - midLon) * shrink) / units),
      tenths((HEIGHT - KEY_HEIGHT) / 2 - (lat - midLat) / units),
    ],
  };
}

function outline({ points: all, inPlatoon }: Trace['lines'][number], { place, metresPerPixel }: Frame): string {
  const points = simplifyLine(all, metresPerPixel / 3);
  const corners = Array.from({ length: points.length / 2 }, (_, at) => place(points[2 * at], points[2 * at + 1]));
  return `<path class="${inPlatoon ? 'platoon' : 'alone'}" d="M${corners.join(' ')}"/>`;
}

/** The positions at some distances along the lines, which must be in order. */
function along(lines: Trace['lines'], distancesM: readonly number[]): Point[] {
  const found: Point[] = [];
  let doneM = 0;
  for (const { points } of lines) {
    for (let at = 2; at < points.length && found.length < distancesM.length; at += 2) {
      const lengthM = spanM(points, at / 2 - 1, at / 2);
      doneM += lengthM;
      while (distancesM[found.length] < doneM) {
        const back = (doneM - distancesM[found.length]) / lengthM;
        const between = (index: number): number => points[index] + back * (points[index - 2] - points[index]);
        found.push([between(at), between(at + 1)]);
      }
    }
  }
  return found;
}

function key({ metresPerPixel }: Frame, hasPlatoon: boolean): string {
  const power = 10 ** Math.floor(Math.log10(90 * metresPerPixel));
  const barM = power * ([5, 2].find((times) => times * power <= 90 * metresPerPixel) ?? 1);
  const [bar, y] = [Math.round(barM / metresPerPixel), HEIGHT - 8];
  const scale = `<path class="scale" d="M8,${y - 4}v4h${bar}v-4"/><text x="${bar + 13}" y="${y}">${barM < 1000 ? `${barM} m` : `${barM / 1000} km`}</text>`;
  const platoon = `<path class="platoon" d="M290,${y - 4}h22"/><text x="320" y="${y}">in a platoon</text>`;
  return `${scale}<text x="${WIDTH - 26}" y="14">N ↑</text>${hasPlatoon ? platoon : ''}`;
}

export function smallMap({ lines, positions }: Trace, roads: readonly MainRoad[]): string {
  if (lines.length === 0) return '';
  const frame = frameOf(lines);
  // What would cover something that is already drawn is left out.
  const taken: { x: number; y: number; reach: number }[] = [];
  const fits = ([x, y]: Point, reach: number): boolean =>
    x > reach &&
    x < WIDTH - reach &&
    taken.every((box) => Math.abs(box.x - x) > box.reach + reach || Math.abs(box.y - y) > 2 * MARKER_RADIUS) &&
    taken.push({ x, y, reach }) > 0;
  const last = positions.length - 1;
  const markers = [...new Set([0, last, ...positions.keys()])].map((index) => {
    const [x, y] = frame.place(...(positions[index] as Point));
    if (!fits([x, y], MARKER_RADIUS)) return '';
    const end = index === 0 || index === last ? ' class="end"' : '';
    return `<g${end}><circle cx="${x}" cy="${y}" r="${MARKER_RADIUS}"/><text x="${x}" y="${y}" dy="3.5">${index + 1}</text></g>`;
  });
  const middles = along(
    lines,
    roads.map(({ fromM, lengthM }) => fromM + lengthM / 2),
  );
  const signs = middles
    .map((middle, index) => ({ ...roads[index], middle }))
    .filter(({ sign, lengthM }) => sign.length <= MOST_SIGN_LETTERS && lengthM > 25 * frame.metresPerPixel)
    .sort((a, b) => b.lengthM - a.lengthM)
    .map(({ sign, middle }) => {
      const [x, y] = frame.place(...middle);
      const reach = (LETTER_WIDTH * sign.length) / 2;
      const shift = [-11, 11, -17, 17].find((each) => fits([x, y + each], reach));
      return shift ? `<text class="road" x="${x}" y="${y}" dy="${shift + 4}">${escapeMarkup(sign)}</text>` : '';
    });
  const parts = [...lines.map((line) => outline(line, frame)), ...signs, ...markers];
  const hasPlatoon = lines.some(({ inPlatoon }) => inPlatoon);
  return `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="The route">${parts.join('')}${key(frame, hasPlatoon)}</svg>`;
}
