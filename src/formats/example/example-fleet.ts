/** A worked example for any map: five vehicles that platoon and, where there is room, one that does not. */
import { PlatoonError } from '../../errors.ts';
import { distanceM } from '../../network/geometry.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Profile } from '../../osm/rule.ts';
import type { PlanRequest } from '../../planning/problem/request.ts';
import { metricSpecs } from '../../planning/problem/settings.ts';
import type { Router } from '../../routing/router.ts';
import { Explorer, findSpine } from './explorer.ts';
import { Trips } from './trips.ts';

/** On a map wider than this, the vehicles are trucks. */
const TRUCK_MAP_M = 100_000;
/** A spine shorter than this has no room for the usual least length of a platoon. */
const SHORT_SPINE_M = 6000;

export function exampleRequest(router: Router, mapName: string): PlanRequest {
  const [west, south, east, north] = router.network.roads.bounds.map((degrees) => degrees * UNITS_PER_DEGREE);
  const profiles: Profile[] = distanceM(west, south, east, north) > TRUCK_MAP_M ? ['truck', 'car'] : ['car', 'truck'];
  for (const profile of profiles) {
    const [spec] = metricSpecs({ vehicles: [{ profile, from: [0, 0], to: [0, 0] }] });
    const explorer = new Explorer(router.metric(spec));
    const spine = findSpine(explorer);
    if (!spine) continue;
    const trips = new Trips(explorer, spine);
    const name = profile === 'car' ? 'Car' : 'Truck';
    const vehicles = trips.find().map((trip, index) => ({ id: `${name} ${index + 1}`, profile, ...trip }));
    return { map: mapName, vehicles, ...(trips.spineM < SHORT_SPINE_M && { min_platoon_m: 0 }) };
  }
  throw new PlatoonError('no_route', `Map "${mapName}" has no road that an ordinary car or truck may use.`);
}
