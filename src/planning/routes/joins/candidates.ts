/** The routes that a small fleet's vehicles may take: their own, and those of the exact joins of Cases A to D. */
import type { Path } from '../../../routing/path.ts';
import { timeAlone } from '../../schedule/alone.ts';
import type { Itinerary } from '../../schedule/itinerary.ts';
import { byLength, type Trip } from '../trip.ts';
import { bentPath } from './bend.ts';
import { type Encounters, SMALL_FLEET } from './encounters.ts';
import { type Host, hostOf, isLongEnough, type JointRoute, routeOf } from './join.ts';
import type { Reaches } from './reaches.ts';
import { sweepJoin } from './sweep.ts';

/** Past a small fleet, a host is tried with the members that could gain most, and bends its route for fewer. */
const MEMBERS = 16;
const BENDS = 2;
/** For each vehicle, beside its solo route. */
const MOST_DETOURS = 24;

/** Two vehicles that gain by driving together, and the routes on which they do. */
export interface Match {
  leader: Trip;
  leaderPath: Path;
  member: Trip;
  route: JointRoute;
  gain: number;
}

export class Candidates {
  /** By trip: its solo route first. */
  readonly paths: Map<Trip, Path[]>;
  readonly matches: Match[] = [];

  constructor(
    private readonly reaches: Reaches,
    private readonly trips: readonly Trip[],
  ) {
    this.paths = new Map(trips.map((trip) => [trip, [trip.solo]]));
  }

  /** The same route as the trip has already, or else this one, which it now has too. */
  add(trip: Trip, path: Path): Path {
    const paths = this.paths.get(trip) as Path[];
    return paths.find((known) => known.isSame(path)) ?? paths[paths.push(path) - 1];
  }

  /** Joins each pair that could meet, either way round, for as long as there is time. */
  join(encounters: Encounters, hasTime: () => boolean): void {
    const { trips } = this;
    const { settings } = this.reaches.context;
    const found: Match[] = [];
    const gains = new Map<number, number>();
    const keyOf = (a: Trip, b: Trip): number =>
      Math.min(a.vehicle.order, b.vehicle.order) * 2 ** 20 + Math.max(a.vehicle.order, b.vehicle.order);
    const tryBehind = (host: Host, member: Trip): void => {
      const match = this.match(host, member);
      if (!match) return;
      found.push(match);
      gains.set(keyOf(host.trip, member), Math.max(match.gain, gains.get(keyOf(host.trip, member)) ?? 0));
    };
    const hosts = trips
      .filter(({ mayPlatoon }) => mayPlatoon)
      .map((trip) => {
        const host = hostOf([trip.alone]);
        const { members, mostGain } = encounters.passing(host);
        const ranked = members()
          .filter(({ mayDetour }) => mayDetour)
          .map((member) => ({ member, gain: mostGain(member) }));
        return { host, members: ranked.sort((a, b) => b.gain - a.gain).map(({ member }) => member) };
      });
    const few = (members: Trip[], most: number): Trip[] =>
      trips.length > SMALL_FLEET ? members.slice(0, most) : members;
    for (const { host, members } of hosts)
      for (const member of few(members, MEMBERS)) if (hasTime()) tryBehind(host, member);
    for (const {
      host: { trip },
      members,
    } of settings.cases.includes('D') ? hosts : []) {
      for (const member of trip.mayDetour ? few(members, BENDS) : []) {
        // With one metric, it makes no difference to the cost who leads.
        if ((trip.metric === member.metric && byLength(trip, member) > 0) || !hasTime()) continue;
        const bent = this.bend(trip, member, gains.get(keyOf(trip, member)) ?? 0);
        if (bent) tryBehind(hostOf([bent]), member);
      }
    }
    for (const match of found.sort((a, b) => b.gain - a.gain)) this.keep(match);
  }

  private match(host: Host, member: Trip): Match | null {
    const { reaches } = this;
    const join = sweepJoin(reaches.context, { member, host, forPair: true }, reaches.corridor(member));
    if (!join || !isLongEnough(join)) return null;
    const route = routeOf(join);
    const gain = join.gain - (host.path.cost - host.trip.solo.cost);
    if (gain <= 0 || !member.mayTake(route.path)) return null;
    return { leader: host.trip, leaderPath: host.path, member, route, gain };
  }

  private bend(leader: Trip, member: Trip, saving: number): Itinerary | null {
    const { reaches } = this;
    const path = bentPath(reaches.context, reaches.corridor(leader), reaches.corridor(member), saving);
    return path && leader.mayTake(path) ? timeAlone(reaches.context, leader, path) : null;
  }

  private keep({ leader, leaderPath, member, route, gain }: Match): void {
    const hasRoom = (trip: Trip, path: Path): boolean => {
      const paths = this.paths.get(trip) as Path[];
      return paths.length <= MOST_DETOURS || paths.some((known) => known.isSame(path));
    };
    if (!hasRoom(leader, leaderPath) || !hasRoom(member, route.path)) return;
    const joint = { ...route, path: this.add(member, route.path) };
    this.matches.push({ leader, leaderPath: this.add(leader, leaderPath), member, route: joint, gain });
  }
}
