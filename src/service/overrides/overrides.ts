/** Checks an override that a planner asks for, and finds where on a map each lies. */
import { z } from 'zod';
import { errorFromFaults, PlatoonError } from '../../errors.ts';
import { nodeCause, wayCause } from '../../network/causes.ts';
import type { Network } from '../../network/network.ts';
import { reachOf } from '../../network/overrides/overridden.ts';
import type { Override } from '../../network/overrides/override.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { sitesNear } from '../../network/snap.ts';
import { Clock } from '../../planning/problem/clock.ts';
import {
  areaSchema,
  fieldFault,
  parseRequest,
  positionSchema,
  speedSchema,
  textSchema,
  timeSchema,
} from '../../planning/problem/request.ts';

export type Asked = Omit<Override, 'id'>;

const osmId = z.int().refine((id) => id !== 0, 'no OSM object has the id 0');

export const overrideSchema = z.strictObject({
  osm_way_id: osmId.nullish(),
  osm_node_id: osmId.nullish(),
  area: areaSchema.nullish(),
  access: z.enum(['closed', 'open']).nullish().describe('"open" lifts the limits and bans of its tags'),
  speed_kmh: speedSchema.nullish().describe('No vehicle drives faster there'),
  from: timeSchema.nullish().describe('With no offset, on the clocks at the road'),
  until: timeSchema.nullish(),
  note: textSchema.nullish(),
});

export const whereaboutsSchema = z.object({
  road: z.string().nullable(),
  at: positionSchema
    .nullable()
    .describe('On one of its roads. Null if the map has none of them, so that it does nothing'),
});

type Whereabouts = z.infer<typeof whereaboutsSchema>;

export function parseOverride(input: unknown): Asked {
  const asked = parseRequest(overrideSchema, input);
  const { osm_way_id, osm_node_id, area, access, speed_kmh, from, until } = asked;
  const clock = new Clock(null, []);
  const checks: [isWrong: unknown, field: string[], problem: string][] = [
    [[osm_way_id, osm_node_id, area].filter(Boolean).length !== 1, [], 'give one of osm_way_id, osm_node_id and area'],
    [!access && !speed_kmh, ['access'], 'give "closed" or "open", or a speed_kmh'],
    [access === 'closed' && speed_kmh, ['speed_kmh'], 'a closed road has no speed. Leave one of the two out'],
    [osm_node_id && speed_kmh, ['speed_kmh'], 'a node has no speed. Slow its way instead'],
    [from && until && clock.seconds(until) <= clock.seconds(from), ['until'], `${until} is not after from, ${from}`],
  ];
  const faults = checks.filter(([isWrong]) => isWrong).map(([, field, problem]) => fieldFault(field, problem));
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return asked;
}

export function locateOverrides(network: Network, overrides: readonly Asked[]): Whereabouts[] {
  const { roads } = network;
  return reachOf(network, overrides).map(({ edges, nodes: [node] }) => {
    if (edges.length === 0 && node === undefined) return { road: null, at: null };
    const { road, at } =
      edges.length > 0
        ? wayCause(roads, edges[edges.length >> 1], '')
        : nodeCause(roads, node, Math.max(roads.edgeFrom.indexOf(node), roads.edgeTo.indexOf(node)), '');
    return { road, at };
  });
}

/** Refuses one that would do nothing, since that is a mistake far more often than not. */
export function locateNew(network: Network, mapName: string, asked: Asked): Whereabouts {
  const [found] = locateOverrides(network, [asked]);
  if (found.at) return found;
  const map = `the map "${mapName}"`;
  const fault = asked.area
    ? fieldFault(['area'], `no road of ${map} lies in it. Positions are [lon, lat]`)
    : asked.osm_node_id
      ? fieldFault(
          ['osm_node_id'],
          `${map} has no junction or barrier ${asked.osm_node_id}. Name its way, or a small area`,
        )
      : fieldFault(
          ['osm_way_id'],
          `${map} has no road ${asked.osm_way_id}. Check the id, or import the map again if version 1.0.0 made it`,
        );
  throw errorFromFaults('invalid_request', [fault]);
}

/** The way that a click on the map means. */
export function wayNear(
  network: Network,
  [lon, lat]: [number, number],
  radiusM: number,
): Whereabouts & { osm_way_id: number | null } {
  const [site] = sitesNear(network, [lon * UNITS_PER_DEGREE, lat * UNITS_PER_DEGREE], radiusM, () => true);
  if (!site)
    throw new PlatoonError(
      'no_road_nearby',
      `No road lies within ${radiusM} m of [${lon}, ${lat}]. Choose a point on one.`,
    );
  const { osm_way_id, road } = wayCause(network.roads, site.spots[0].edge, '');
  return { osm_way_id, road, at: [site.point[0] / UNITS_PER_DEGREE, site.point[1] / UNITS_PER_DEGREE] };
}
