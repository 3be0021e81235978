/** A trip is one legal drive from its origin to its destination, at the pace that its vehicle keeps. */
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { apartM, NEAR_M } from './check-plan-match.ts';
import { aloneTimeS, type Driven, easableS, easedS, type Faults, NEAR_S, sum, type Trip } from './check-plan-trip.ts';

const lastOf = <T>(items: T[]) => items[items.length - 1];

export function checkContinuous(faults: Faults, { id, driver, route, points, legs, pieces, routePieces, solo }: Trip) {
  const meets = (a: number[], b: number[], what: string) =>
    faults.near(apartM(a, b), 0, NEAR_M, 'continuous', `${id}: the gap ${what}`);
  meets(points[0], solo.points[0], "to the solo route's start");
  meets(lastOf(points), lastOf(solo.points), "to the solo route's end");
  for (const [end, point] of [['from', points[0]] as const, ['to', lastOf(points)] as const]) {
    const asked = driver.vehicle[end].map((degrees) => degrees * UNITS_PER_DEGREE);
    const snapM = route[`${end}_snap_m`];
    faults.near(snapM, apartM(asked, point), NEAR_M + 1e-3 * snapM, 'continuous', `${id}: ${end}_snap_m`);
  }

  let [place, timeS] = [points[0], route.depart_s];
  for (const [at, leg] of legs.entries()) {
    faults.unless(leg.points.length >= 2, 'continuous', `${id}: leg ${leg.seq} is no line`);
    faults.same(leg.seq, legs[0].seq + at, 'continuous', `${id}: seq`);
    meets(place, leg.points[0], `before leg ${leg.seq}`);
    faults.near(leg.start_s, timeS, NEAR_S, 'continuous', `${id}: the start of leg ${leg.seq}`);
    faults.unless(leg.stopS > -NEAR_S && leg.end_s >= leg.start_s, 'continuous', `${id}: time runs backwards`);
    const metres = sum(leg.pieces, (piece) => piece.metres);
    faults.near(leg.distance_m, metres, NEAR_M + 1e-5 * metres, 'continuous', `${id}: the length of leg ${leg.seq}`);
    const takesS = leg.end_s - leg.start_s;
    const speedError = Math.abs((leg.speed_kmh * takesS) / 3.6 - leg.distance_m);
    faults.unless(
      speedError <= 0.002 + 0.001 * (takesS + leg.speed_kmh),
      'pace',
      `${id}: leg ${leg.seq} has the wrong speed_kmh`,
    );
    faults.unless(
      takesS > 0 || leg.distance_m > 0 || leg.speed_kmh === 0,
      'pace',
      `${id}: leg ${leg.seq} stands at speed`,
    );
    const next = legs[at + 1];
    const changes = !next || leg.halts.length > 0 || next.stretch !== leg.stretch;
    faults.unless(changes, 'continuous', `${id}: nothing happens at the end of leg ${leg.seq}`);
    [place, timeS] = [lastOf(leg.points), leg.end_s + leg.stopS];
  }
  meets(place, lastOf(points), 'after the last leg');
  faults.near(route.arrive_s, timeS, NEAR_S, 'continuous', `${id}: arrive_s`);
  faults.near(route.duration_s, route.arrive_s - route.depart_s, NEAR_S, 'continuous', `${id}: duration_s`);
  const legsM = sum(legs, (leg) => leg.distance_m);
  faults.near(route.distance_m, legsM, NEAR_M, 'continuous', `${id}: distance_m`);

  const edges = (driven: Driven[]) => driven.flatMap(({ edge, turns }) => (turns ? edge : [])).join();
  faults.same(edges(routePieces), edges(pieces), 'continuous', `${id}: the route's list of edges`);
}

/** `serving` are the edges at its stops, for which it may enter a destination road. */
export function checkLegal(faults: Faults, { id, driver }: Trip, pieces: Driven[], serving: Set<number>) {
  const { segmentWayId, edgeSegment } = driver.roads;
  const way = (edge: number) => `way ${segmentWayId[edgeSegment[edge]]}`;
  let memory = pieces.slice(0, 1).map(({ edge }) => edge);
  for (const [at, { edge, turns }] of pieces.entries()) {
    faults.unless(driver.mayUse(edge), 'legal', `${id} may not use ${way(edge)}`);
    if (!turns) continue;
    const next = pieces[at + 1].edge;
    const after = driver.turn(memory, next);
    faults.unless(after, 'legal', `${id} may not turn from ${way(edge)} onto ${way(next)}`);
    memory = after ?? [next];
  }
  const kinds = pieces
    .map(({ edge }) => (driver.access(edge) !== 'destination' ? 'o' : serving.has(edge) ? 's' : 'd'))
    .join('');
  faults.unless(!/od+o/.test(kinds), 'legal', `${id} drives through a destination road`);
}

/**
 * A follower takes its master's time, and only a vehicle alone eases off. A turn's delay belongs to the leg before it,
 * unless a halt falls within that delay: then any of it may come in the legs after. `stops` are the places where some
 * vehicle stands.
 */
export function checkPace(faults: Faults, trip: Trip, stops: number[][]) {
  const { id, driver, legs } = trip;
  let [leastOwedS, mostOwedS, delayS] = [0, 0, 0];
  // The time eased is what its own legs take beyond the road's time, but for delays that pass to or from a followed leg.
  let [lostS, doubtS] = [0, 0];
  for (const [at, leg] of legs.entries()) {
    delayS = leg.pieces.at(-1)?.delayS ?? delayS;
    const slackS = delayS > 0 && stops.some((stop) => apartM(stop, lastOf(leg.points)) <= NEAR_M) ? delayS : 0;
    const gainedS = aloneTimeS(driver, leg.pieces) - (leg.end_s - leg.start_s);
    const roomS = leg.mode === 'solo' ? Math.min(easableS(driver, leg.pieces), Math.max(0, easedS(trip))) : 0;
    const [leastS, mostS] = leg.mode === 'follow' ? [0, slackS] : [leastOwedS + gainedS, mostOwedS + gainedS + roomS];
    const keepsPace = mostS >= -NEAR_S && leastS <= slackS + NEAR_S;
    faults.unless(keepsPace, 'pace', `${id}: leg ${leg.seq} takes ${gainedS} s less than the road allows`);
    [leastOwedS, mostOwedS] = [leastS, mostS].map((owedS) => Math.max(0, Math.min(slackS, owedS)));
    if (leg.mode !== 'follow') lostS -= gainedS;
    if ((leg.mode === 'follow') !== (legs[at + 1]?.mode === 'follow')) doubtS += slackS;
  }
  faults.near(easedS(trip), lostS, doubtS + NEAR_S * legs.length, 'pace', `${id}: the time eased, by its wait_s,`);
  faults.unless(easedS(trip) >= -NEAR_S, 'pace', `${id}: wait_s is less than its waits`);
}
