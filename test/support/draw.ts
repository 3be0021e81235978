/** Maps drawn in tests, and sent through the real builder. */
import { roadsFromElements } from '../../src/network/build/from-elements.ts';
import { EARTH_RADIUS_M } from '../../src/network/geometry.ts';
import { type Roads, UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import type { Element } from '../../src/osm/elements.ts';

type TagRecord = Record<string, string>;
type Position = [lon: number, lat: number];

export interface DrawOptions {
  /** The width of a column and the height of a row. Default 100. */
  scaleM?: number;
  /** The position of the picture's top left corner. Default [10, 0], where the grid is square. */
  origin?: Position;
  /** Tags that every way starts from. Default `highway=primary`. */
  defaults?: TagRecord;
  /** Tags by letter. */
  nodes?: Record<string, TagRecord>;
  /**
   * Turn restrictions by their path: `abc` goes from way ab via node b to way bc, and `abcd` via the way bc. The value
   * is the `restriction` tag, or all the tags.
   */
  restrictions?: Record<string, string | TagRecord>;
}

export interface Drawing {
  roads: Roads;
  elements: Element[];
  xml: string;
  at(letter: string): Position;
  /** The letters that a line passes, given as [lon, lat] pairs or as a feature's `points`. */
  letters(positions: readonly (readonly number[])[] | Int32Array): string;
}

const isLetter = (char = '') => /[\p{L}\p{N}]/u.test(char);
const STROKES = [
  ['-', 0, 1],
  ['|', 1, 0],
  ['\\', 1, 1],
  ['/', 1, -1],
] as const;

function readPicture(picture: string) {
  const rows = picture.split('\n').filter((row, index) => index > 0 || row.trim() !== '');
  const indent = Math.min(...rows.filter((row) => row.trim() !== '').map((row) => row.search(/\S/)));
  const grid = rows.map((row) => [...row.slice(indent)]);
  const cells = new Map<string, [row: number, column: number]>();
  const lines: string[] = [];
  grid.forEach((chars, row) => {
    chars.forEach((letter, column) => {
      if (!isLetter(letter)) return;
      if (cells.has(letter)) throw new Error(`The picture has two nodes named ${letter}.`);
      cells.set(letter, [row, column]);
      for (const [stroke, down, right] of STROKES) {
        const char = (steps: number) => grid[row + steps * down]?.[column + steps * right];
        let steps = 1;
        while (char(steps) === stroke || char(steps) === '+') steps++;
        if (steps > 1 && isLetter(char(steps))) lines.push(letter + char(steps));
      }
    });
  });
  return { cells, lines };
}

export function toXml(elements: Element[]): string {
  const escaped = (text: unknown) => String(text).replace(/[&<>"\n]/g, (char) => `&#${char.charCodeAt(0)};`);
  const objects = elements.map(({ type, id, lon, lat, nodes = [], members = [], tags = {} }) => {
    const children = [
      ...nodes.map((ref) => `<nd ref="${ref}"/>`),
      ...members.map((member) => `<member type="${member.type}" ref="${member.ref}" role="${member.role}"/>`),
      ...Object.entries(tags).map(([key, value]) => `<tag k="${escaped(key)}" v="${escaped(value)}"/>`),
    ];
    const position = type === 'node' ? ` lon="${lon?.toFixed(7)}" lat="${lat?.toFixed(7)}"` : '';
    return `<${type} id="${id}" version="1"${position}>${children.join('')}</${type}>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n${objects.join('')}</osm>\n`;
}

/**
 * Letters and digits are nodes. Lines of `-`, `|`, `/` or `\` join them with two-way roads, and cross at `+` without
 * meeting. A key of `wayTags` makes one way through its letters, in that direction, whether or not it is drawn:
 * `{ cba: { oneway: 'yes' } }`. Every other line is a way of its own.
 */
export function drawRoads(
  picture: string,
  wayTags: Record<string, TagRecord> = {},
  options: DrawOptions = {},
): Drawing {
  const { scaleM = 100, origin = [10, 0], defaults, nodes = {}, restrictions = {} } = options;
  const { cells, lines } = readPicture(picture);
  const stepDeg = (scaleM / EARTH_RADIUS_M) * (180 / Math.PI);
  const at = (letter: string): Position => {
    const cell = cells.get(letter);
    if (!cell) throw new Error(`The picture has no node named ${letter}.`);
    const lon = origin[0] + (cell[1] * stepDeg) / Math.cos((origin[1] * Math.PI) / 180);
    return [lon, origin[1] - cell[0] * stepDeg].map((degrees) => Number(degrees.toFixed(7)) + 0) as Position;
  };
  const nodeId = (letter: string) => at(letter) && (letter.codePointAt(0) as number);
  const joins = (way: string, a: string, b: string) => way.includes(a + b) || way.includes(b + a);
  const named = Object.keys(wayTags);
  const ways = [...named, ...lines.filter(([a, b]) => !named.some((way) => joins(way, a, b)))];

  const relations = Object.entries(restrictions).map(([path, tags], index): Element => {
    const steps = [...path].slice(1).map((letter, step) => 1 + ways.findIndex((way) => joins(way, path[step], letter)));
    if (steps.includes(0)) throw new Error(`No road runs along ${path}.`);
    const via = [...new Set(steps.slice(1, -1))].map((ref) => ({ type: 'way', ref, role: 'via' }));
    const members = [
      { type: 'way', ref: steps[0], role: 'from' },
      ...(via.length > 0 ? via : [{ type: 'node', ref: nodeId(path[1]), role: 'via' }]),
      { type: 'way', ref: steps[steps.length - 1], role: 'to' },
    ];
    const own = typeof tags === 'string' ? { restriction: tags } : tags;
    return { type: 'relation', id: index + 1, members, tags: { type: 'restriction', ...own } };
  });
  const elements: Element[] = [
    ...[...cells.keys()].map((letter) => {
      const [lon, lat] = at(letter);
      return { type: 'node', id: nodeId(letter), lon, lat, tags: nodes[letter] };
    }),
    ...ways.map((way, index) => ({
      type: 'way',
      id: index + 1,
      nodes: [...way].map(nodeId),
      tags: { highway: 'primary', ...defaults, ...wayTags[way] },
    })),
    ...relations,
  ];

  const units = (position: readonly number[]) => position.map((degrees) => Math.round(degrees * UNITS_PER_DEGREE));
  const byPosition = new Map([...cells.keys()].map((letter) => [units(at(letter)).join(), letter]));
  const letters: Drawing['letters'] = (positions) => {
    const flat = positions instanceof Int32Array ? [...positions] : positions.flatMap(units);
    const passed = flat.flatMap((lon, index) => (index % 2 ? [] : (byPosition.get(`${lon},${flat[index + 1]}`) ?? [])));
    return passed.filter((letter, index) => letter !== passed[index - 1]).join('');
  };
  return { roads: roadsFromElements(elements), elements, xml: toXml(elements), at, letters };
}
