/** Seeded road networks: a shaken grid with some links left out and some diagonals, sent through the real importer. */
import { roadsFromElements } from '../../src/network/build/from-elements.ts';
import { type Random, seededRandom } from './random-numbers.ts';

export interface NetworkOptions {
  /** Junctions along each side. */
  size?: number;
  spacingM?: number;
  oneWays?: boolean;
  mixedSpeeds?: boolean;
  /** Restrictions via a node. */
  bannedTurns?: boolean;
  /** Restrictions via one to three ways, many of which overlap. */
  viaWays?: boolean;
  /** Limits of 3.5 m and 4.2 m, on ways and on nodes in mid-way. */
  lowBridges?: boolean;
  destinationRoads?: boolean;
  signals?: boolean;
  bends?: boolean;
  tolls?: boolean;
  /** Some links are ferries, fast and slow. */
  ferries?: boolean;
}

export const CITY: NetworkOptions = { oneWays: true, mixedSpeeds: true, bannedTurns: true, signals: true, bends: true };
export const RESTRICTED: NetworkOptions = { ...CITY, viaWays: true, lowBridges: true, tolls: true };
export const EVERYTHING: NetworkOptions = { ...RESTRICTED, destinationRoads: true };

type Tags = Record<string, string>;
type Node = { type: 'node'; id: number; lon: number; lat: number; tags: Tags };
type Way = { type: 'way'; id: number; nodes: number[]; tags: Tags };
type Link = { way: number; from: number; to: number };

const METRES_PER_DEGREE = 111_195;
const CLASSES = ['trunk', 'trunk', 'primary', 'primary', 'secondary', 'tertiary', 'residential'];

function wayTags(random: Random, options: NetworkOptions) {
  const tags: Tags = { highway: 'trunk' };
  if (options.mixedSpeeds) tags.highway = random.pick(CLASSES);
  if (options.mixedSpeeds && random.chance(0.4)) tags.maxspeed = random.pick(['30', '50', '70', '90', '110']);
  if (options.oneWays && random.chance(0.25)) tags.oneway = random.pick(['yes', '-1']);
  if (options.lowBridges && random.chance(0.08)) tags.maxheight = random.pick(['3.5', '4.2']);
  if (options.tolls && random.chance(0.1)) tags.toll = 'yes';
  if (options.ferries && random.chance(0.15)) {
    const minutes = Math.round(((options.spacingM ?? 2000) / 1000) * random.pick([0.8, 1.5, 6]));
    return { route: 'ferry', motor_vehicle: 'yes', duration: `PT${minutes}M` };
  }
  return tags;
}

function layRoads(random: Random, options: NetworkOptions) {
  const { size = 5, spacingM = 2000 } = options;
  const step = spacingM / METRES_PER_DEGREE;
  const nodes: Node[] = [];
  const addNode = (lon: number, lat: number, shake: number, tags: Tags) => {
    const shaken = (degrees: number) => Number((degrees + random.between(-shake, shake) * step).toFixed(7));
    return nodes.push({ type: 'node', id: nodes.length + 1, lon: shaken(lon), lat: shaken(lat), tags });
  };
  for (let cell = 0; cell < size * size; cell++) {
    const tags: Tags = options.signals && random.chance(0.2) ? { highway: 'traffic_signals' } : {};
    addNode(9 + (cell % size) * step, 10 + Math.floor(cell / size) * step, 0.22, tags);
  }

  const zones = nodes.filter(() => options.destinationRoads && random.chance(0.07)).map(({ id }) => id);
  const ways: Way[] = [];
  const addWay = (from: number, to: number) => {
    const [a, b] = [nodes[from - 1], nodes[to - 1]];
    const between = (options.bends ? random.pick([[], [0.5], [0.35, 0.65]]) : []).map((share) => {
      const tags: Tags = options.lowBridges && random.chance(0.02) ? { maxheight: '3.5' } : {};
      return addNode(a.lon + share * (b.lon - a.lon), a.lat + share * (b.lat - a.lat), 0.04, tags);
    });
    const id = ways.length + 1;
    const tags: Tags = { ...wayTags(random, options), name: `Road ${id}` };
    if (zones.includes(from) || zones.includes(to)) tags[random.pick(['access', 'access', 'hgv'])] = 'destination';
    ways.push({ type: 'way', id, nodes: [from, ...between, to], tags });
  };
  for (let id = 1; id <= size * size; id++) {
    const [east, north] = [id % size !== 0, id + size <= size * size];
    if (east && (id === 1 || random.chance(0.88))) addWay(id, id + 1);
    if (north && random.chance(0.88)) addWay(id, id + size);
    if (east && north && random.chance(0.2)) addWay(id, id + size + 1);
  }
  return { nodes, ways };
}

function restriction(random: Random, walk: Link[], id: number) {
  const ways = walk.map(({ way }) => ({ type: 'way' as const, ref: way, role: 'via' }));
  const via = walk.length === 2 ? [{ type: 'node' as const, ref: walk[0].to, role: 'via' }] : ways.slice(1, -1);
  const key = random.chance(0.2) ? 'restriction:hgv' : 'restriction';
  return {
    type: 'relation' as const,
    id,
    members: [{ ...ways[0], role: 'from' }, ...via, { ...ways[ways.length - 1], role: 'to' }],
    tags: { type: 'restriction', [key]: random.chance(0.06) ? 'only_straight_on' : 'no_straight_on' },
  };
}

function layRestrictions(random: Random, ways: Way[], options: NetworkOptions) {
  const links = ways.flatMap(({ id, nodes, tags }) => {
    const [from, to] = [nodes[0], nodes[nodes.length - 1]];
    return [
      ...(tags.oneway === '-1' ? [] : [{ way: id, from, to }]),
      ...(tags.oneway === 'yes' ? [] : [{ way: id, from: to, to: from }]),
    ];
  });
  const extend = (walk: Link[], length: number): Link[] => {
    const exits = links.filter(({ from, to }) => from === walk.at(-1)?.to && walk.every((link) => link.from !== to));
    return walk.length >= length || exits.length === 0 ? walk : extend([...walk, random.pick(exits)], length);
  };
  const walks: Link[][] = [];
  for (let count = 0; options.bannedTurns && count < ways.length / 4; count++) {
    walks.push(extend([random.pick(links)], 2));
  }
  let last: Link[] = [];
  for (let count = 0; options.viaWays && count < ways.length / 2; count++) {
    const overlap = last.length > 2 && random.chance(0.5) ? last.slice(random.int(2), 2 + random.int(2)) : undefined;
    last = extend(overlap ?? [random.pick(links)], random.pick([3, 3, 3, 4, 5]));
    walks.push(last);
  }
  return walks.filter((walk) => walk.length > 1).map((walk, index) => restriction(random, walk, index + 1));
}

/** With no options: 25 junctions 2 km apart, on straight two-way trunk roads. */
export function randomNetwork(seed: number, options: NetworkOptions = {}) {
  const random = seededRandom(seed);
  const { nodes, ways } = layRoads(random, options);
  const elements = [...nodes, ...ways, ...layRestrictions(random, ways, options)];
  return { elements, roads: roadsFromElements(elements) };
}
