/** A vehicle's part in a plan, in words. */
import type { Reason } from '../../planning/describe/document.ts';
import {
  companyOf,
  haltsOf,
  type Journey,
  type Leg,
  type Plan,
  type PlanEvent,
  type Route,
  savingPct,
} from '../model/plan.ts';
import type { Position } from '../model/request.ts';
import { decimal, distance, duration, isMoney, money, percent } from './words.ts';

const REASONS: Record<Reason, string> = {
  opted_out: 'it has opted out of platoons',
  incompatible: 'no other vehicle matches its kind and speed',
  not_worth_it: 'joining would cost more than it saves',
  too_short: 'the stretch it could share is too short',
  times: 'its times fit no platoon',
  full: 'the platoons on its way are full',
};

const LEADERS_NAMED = 2;
/** No break is as long as this, and no daily rest shorter. */
const REST_S = 9 * 3600;

function leaderOf(plan: Plan, leg: Leg): string {
  return companyOf(plan, leg).find(({ properties }) => properties.mode === 'lead')?.properties.vehicle ?? 'a partner';
}

/** Each leader is credited with the distance that is driven behind it, and no more. */
export function describeRole(plan: Plan, { route, legs }: Journey): string {
  if (route.role === 'solo') return route.reason ? `Alone: ${REASONS[route.reason]}` : 'Alone';
  const behindM = new Map<string, number>();
  let leadsM = 0;
  for (const leg of legs) {
    const { mode, distance_m } = leg.properties;
    if (mode === 'lead') leadsM += distance_m;
    if (mode !== 'follow') continue;
    const leader = leaderOf(plan, leg);
    behindM.set(leader, (behindM.get(leader) ?? 0) + distance_m);
  }
  const leaders = [...behindM].sort((a, b) => b[1] - a[1]);
  const named = leaders.length > LEADERS_NAMED + 1 ? leaders.slice(0, LEADERS_NAMED) : leaders;
  const others = leaders.slice(named.length);
  if (others.length > 0) named.push([`${others.length} others`, others.reduce((sum, [, metres]) => sum + metres, 0)]);
  const follows = named.map(([leader, metres]) => `${leader} for ${distance(metres)}`).join(', ');
  const parts = [follows && `Follows ${follows}`, leadsM > 0 && `Leads for ${distance(leadsM)}`];
  return parts.filter(Boolean).join(' · ');
}

export function describeSaving({ summary: { cost_unit } }: Plan, route: Route): string {
  return isMoney(cost_unit) ? money(route.saving, cost_unit) : percent(savingPct(route));
}

export function describeLeg(plan: Plan, leg: Leg): string {
  const { mode, vehicle } = leg.properties;
  if (mode === 'solo') return 'Drives alone';
  if (mode === 'follow') return `Follows ${leaderOf(plan, leg)}`;
  const followers = companyOf(plan, leg).map(({ properties }) => properties.vehicle);
  return `Leads ${followers.filter((other) => other !== vehicle).join(', ')}`;
}

export function describeHalt({ kind, duration_s, place, place_name }: PlanEvent['properties']): string {
  const seconds = duration_s ?? 0;
  if (kind === 'stop' && seconds === 0) return `Passes ${place_name ?? 'a stop'}`;
  const what = kind === 'stop' ? 'Stop' : kind === 'wait' ? 'Wait' : seconds >= REST_S ? 'Rest' : 'Break';
  const unnamed = kind === 'stop' ? '' : place ? ' at a parking place' : ', with no parking place known';
  return `${what} of ${duration(seconds)}${place_name ? ` at ${place_name}` : unnamed}`;
}

export function describeEvent(event: PlanEvent['properties']): string {
  const { kind, vehicle, master } = event;
  if (kind === 'merge') return `${vehicle} merges behind ${master ?? 'a partner'}`;
  if (kind === 'split') return `${vehicle} splits from ${master ?? 'a partner'}`;
  return kind === 'rotate' ? `${vehicle} takes the lead` : `${vehicle}: ${describeHalt(event)}`;
}

export interface Step {
  timeS: number;
  at: Position;
  kind: 'end' | Leg['properties']['mode'] | PlanEvent['properties']['kind'];
  text: string;
  detail?: string;
}

/** From leaving to arriving, a line for each leg and each halt. */
export function timetableOf(plan: Plan, journey: Journey, from?: string, to?: string): Step[] {
  const { route } = journey;
  const halts = haltsOf(journey).map(({ properties, geometry }) => ({
    timeS: properties.time_s,
    at: geometry.coordinates as Position,
    kind: properties.kind,
    text: describeHalt(properties),
    detail: properties.road ?? undefined,
  }));
  const legs = journey.legs.map((leg) => ({
    timeS: leg.properties.start_s,
    at: leg.geometry.coordinates[0] as Position,
    kind: leg.properties.mode,
    text: describeLeg(plan, leg),
    detail: `${distance(leg.properties.distance_m)} at ${decimal(leg.properties.speed_kmh)} km/h`,
  }));
  return [
    { timeS: route.depart_s, at: journey.from, kind: 'end', text: from ? `Leaves ${from}` : 'Leaves' },
    ...[...halts, ...legs].sort((a, b) => a.timeS - b.timeS),
    { timeS: route.arrive_s, at: journey.to, kind: 'end', text: to ? `Arrives at ${to}` : 'Arrives' },
  ];
}
