/**
 * One master and the members that it has so far. The exact join says which way a member goes and where it follows, and
 * the move then times it, shifting the platoon within what its windows leave.
 */
import { type Host, hostOf, isLongEnough, type Join, type JointRoute, routeOf } from '../routes/joins/join.ts';
import { layeredJoin } from '../routes/joins/layered.ts';
import { costTolerance } from '../routes/joins/reach.ts';
import type { Reaches } from '../routes/joins/reaches.ts';
import { sweepJoin } from '../routes/joins/sweep.ts';
import type { Trip } from '../routes/trip.ts';
import { timeAlone, timeWithBreakAt } from '../schedule/alone.ts';
import { mend, put } from '../schedule/edit.ts';
import { Groups } from '../schedule/groups.ts';
import { follows, type Itinerary } from '../schedule/itinerary.ts';
import { layOut, scheduleOf } from '../schedule/lay.ts';
import { Move } from '../schedule/move/move.ts';
import { itinerariesOf } from '../schedule/read.ts';
import { settleDepartures } from '../search/finish.ts';

/** What a member would gain behind the master alone. A trip with stops has no join, as it keeps its route. */
export interface Application {
  member: Trip;
  gain: number;
  join: Join | null;
}

interface Outcome {
  gain: number;
  itineraries: Itinerary[];
}

const BEAM = 64;

function better(one: Outcome | null, other: Outcome | null): Outcome | null {
  return other && other.gain > (one?.gain ?? 0) ? other : one;
}

function rideOf(itinerary: Itinerary): JointRoute {
  const legs = itinerary.legs.filter((leg) => follows(itinerary, leg));
  return { path: itinerary.path, from: legs[0].from, to: legs[legs.length - 1].to };
}

export class Gathering {
  /** The master's first. */
  itineraries: Itinerary[];
  host: Host;
  private readonly alone: Host;
  /** A master that pays for leaving late is not asked to. */
  private readonly mayShift: boolean;

  constructor(
    private readonly reaches: Reaches,
    private readonly master: Trip,
  ) {
    this.mayShift = !master.settings.cost.prices?.late_start_hour;
    this.itineraries = [master.alone];
    this.host = this.alone = this.hostOf(this.itineraries);
  }

  apply(member: Trip): Application | null {
    const lone = [this.master.alone];
    const join = member.mayDetour ? this.findJoin(member, this.alone, lone) : null;
    const gain = member.mayDetour ? join?.gain : this.onOwnRoute(member, lone)?.gain;
    return gain ? { member, gain, join } : null;
  }

  admit({ member, join }: Application): boolean {
    const { itineraries, host } = this;
    // The cheapest join with the master alone is still the cheapest, if it still fits.
    let outcome = join && this.hasRoom(join) ? this.time(member, routeOf(join), itineraries) : null;
    if (!join || !this.bearsOut(outcome, join)) {
      const fitting = join && host !== this.alone ? this.findJoin(member, host, itineraries) : join;
      if (join && !fitting) return false;
      if (fitting && fitting !== join) outcome = this.time(member, routeOf(fitting), itineraries);
      // Where a halt spoils the join, the others may halt sooner, or else its detour may be for nothing.
      const isSpoilt = (): boolean => !fitting || !this.bearsOut(outcome, fitting);
      if (fitting && isSpoilt()) outcome = better(outcome, this.haltingSooner(member, fitting));
      if (isSpoilt()) outcome = better(outcome, this.onOwnRoute(member, itineraries));
    }
    if (!outcome) return false;
    this.itineraries = outcome.itineraries;
    this.host = this.hostOf(outcome.itineraries);
    return true;
  }

  private hostOf(itineraries: readonly Itinerary[]): Host {
    return { ...hostOf(itineraries), ...(!this.mayShift && { soonerS: 0, laterS: 0 }) };
  }

  /** The cheapest join by the request's algorithm. The paper's own go by cost alone, so theirs may not fit. */
  private findJoin(member: Trip, host: Host, itineraries: readonly Itinerary[]): Join | null {
    const { reaches } = this;
    const { context } = reaches;
    const pairing = { member, host, forPair: false };
    const exact = (): Join | null => sweepJoin(context, pairing, reaches.along(member, host.path));
    const asPaper = context.settings.algorithm !== 'auto';
    let join = asPaper ? layeredJoin(context, pairing) : exact();
    if (asPaper && join && member.isBound && !this.bearsOut(this.time(member, routeOf(join), itineraries), join)) {
      join = exact();
    }
    return join && isLongEnough(join) ? join : null;
  }

  private hasRoom({ steps }: Join): boolean {
    const [from, to] = [steps[0].from, steps[steps.length - 1].to];
    const most = this.master.settings.max_platoon_size ?? Infinity;
    return this.host.legs.every((leg) => leg.size < most || leg.to <= from || leg.from >= to);
  }

  /** Rounding times to ticks moves a cost by a few parts in ten million. */
  private bearsOut(outcome: Outcome | null, { gain, pairing: { member } }: Join): boolean {
    return outcome !== null && outcome.gain >= gain - 1e-6 * member.solo.cost - costTolerance(0, member.fee);
  }

  /** A platoon breaks together when its first driver is due. Null if the member's break would cost another more. */
  private haltingSooner(member: Trip, join: Join): Outcome | null {
    const { context } = this.reaches;
    const route = routeOf(join);
    const hasBreak = ({ halts }: Itinerary): boolean => halts.some(({ kind }) => kind === 'break');
    if (member.vehicle.cost.followers_rest || !hasBreak(this.master.alone)) return null;
    const own = route.path === member.solo ? member.alone : timeAlone(context, member, route.path);
    const due = own?.halts.find(({ kind, at }) => kind === 'break' && at > route.from && at < route.to);
    const master = due && timeWithBreakAt(context, this.master, due.at - route.from + join.steps[0].from);
    let itineraries = master ? [master] : undefined;
    for (const other of this.itineraries.slice(1)) {
      itineraries &&= this.time(other.trip, rideOf(other), itineraries)?.itineraries;
    }
    const outcome = itineraries && this.time(member, route, itineraries);
    const isFair = this.itineraries.every(
      ({ cost }, at) => outcome && outcome.itineraries[at].cost <= cost * (1 + 1e-9),
    );
    return isFair ? (outcome as Outcome) : null;
  }

  private onOwnRoute(member: Trip, itineraries: readonly Itinerary[]): Outcome | null {
    return this.time(member, { path: member.solo, from: member.solo.from, to: member.solo.to }, itineraries);
  }

  /** The platoon with the member in it, following for all or the best part of the way between two positions. */
  private time(member: Trip, { path, from, to }: JointRoute, itineraries: readonly Itinerary[]): Outcome | null {
    const { context } = this.reaches;
    if (!member.mayTake(path)) return null;
    const dues = path === member.solo ? [] : (timeAlone(context, member, path)?.halts ?? []);
    const layout = layOut(context, [
      ...itineraries.map((itinerary) => ({ trip: itinerary.trip, paths: [itinerary.path], itinerary })),
      { trip: member, paths: [path], cuts: new Map([[path, [from, to, ...dues.map(({ at }) => at)]]]) },
    ]);
    const schedule = scheduleOf(layout);
    const groups = new Groups(schedule, Infinity);
    const found = new Move(schedule, groups).inCompany(itineraries.length, {
      beam: BEAM,
      thorough: true,
      shifts: this.mayShift ? 'always' : 'never',
      paper: { master: 0, from, to },
    });
    if (!found || !put(schedule, groups, found) || mend(schedule).length > 0) return null;
    settleDepartures(schedule);
    const timed = itinerariesOf(layout, schedule);
    return { gain: member.alone.cost - timed[itineraries.length].cost, itineraries: timed };
  }
}
