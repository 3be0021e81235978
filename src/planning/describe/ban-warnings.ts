/** Warns of a truck that drives in a weekend, night or holiday ban. Its roads are looked at only while a ban holds near it. */
import { METRES_PER_UNIT, RADIANS_PER_UNIT } from '../../network/geometry.ts';
import { type Ban, banCountriesAlong, bansIn, banTable } from '../problem/bans/bans.ts';
import type { BanCountry } from '../problem/bans/table.ts';
import type { Context } from '../problem/context.ts';
import { delayAt } from '../routes/pace.ts';
import type { Itinerary, Leg } from '../schedule/itinerary.ts';
import type { Notice } from './document.ts';

/** Less time in a ban than this is rounding. */
const GRAZE_S = 0.01;
const BANS_QUOTED = 3;

interface Threat extends Ban {
  country: BanCountry;
  isMet: boolean;
}

/** No part of a route is further than half its length from the middle between its ends. */
function mayReach({ trip: { from, to }, path }: Itinerary, { outline }: BanCountry): boolean {
  const [lon, lat] = [(from.point[0] + to.point[0]) / 2, (from.point[1] + to.point[1]) / 2];
  const high = (0.55 * path.lengthM) / METRES_PER_UNIT;
  const wide = high / Math.cos(Math.min(1.57, (Math.abs(lat) + high) * RADIANS_PER_UNIT));
  return (
    lon + wide >= outline.west &&
    lon - wide <= outline.east &&
    lat + high >= outline.south &&
    lat - high <= outline.north
  );
}

const holdsIn = (threat: Threat, fromS: number, toS: number): boolean =>
  !threat.isMet && threat.startS < toS - GRAZE_S && threat.endS > fromS + GRAZE_S;

/** Marks the bans that a leg drives in. It goes at its leader's pace, slowed evenly by any easing off. */
function meetOnLeg({ trip, path }: Itinerary, leg: Leg, threats: Threat[]): void {
  const { metric } = leg.stretch?.leader ?? trip;
  const { roads } = metric.network;
  const pieces: { edge: number; from: number; to: number; drivingS: number; turnS: number }[] = [];
  let totalS = 0;
  for (let index = Math.floor(leg.from); index < leg.to; index++) {
    const [edge, from, to] = [path.edges[index], Math.max(0, leg.from - index), Math.min(1, leg.to - index)];
    const drivingS = (to - from) * metric.edgeTimeS(edge);
    const turnS = index + 1 < leg.to ? delayAt(path, index + 1) : 0;
    pieces.push({ edge, from, to, drivingS, turnS });
    totalS += drivingS + turnS;
  }
  const slowing = totalS > 0 ? (leg.endS - leg.startS) / totalS : 0;
  let endS = leg.startS;
  for (const { edge, from, to, drivingS, turnS } of pieces) {
    const startS = endS;
    endS += slowing * (drivingS + turnS);
    const isFerry = roads.rules[roads.edgeRule[edge]].highway === 'ferry';
    if (isFerry || !threats.some((threat) => holdsIn(threat, startS, endS))) continue;
    const codes = banCountriesAlong(roads, edge);
    const timeAt = (step: number): number =>
      step / codes.length >= to
        ? endS
        : startS + (slowing * drivingS * Math.max(0, step / codes.length - from)) / (to - from);
    for (let step = Math.floor(from * codes.length); step < to * codes.length; step++) {
      const [code, fromS, toS] = [codes[step], timeAt(step), timeAt(step + 1)];
      for (const threat of threats) threat.isMet ||= threat.country.code === code && holdsIn(threat, fromS, toS);
    }
  }
}

function quote({ country, startS, endS, what }: Threat, onWallClock: boolean): string {
  const [from, to] = [startS, endS].map((timeS) =>
    new Date(1000 * (onWallClock ? timeS : country.clock.localS(timeS))).toISOString().slice(0, 16).replace('T', ' '),
  );
  return `from ${from} to ${to.replace(from.slice(0, 11), '')} (${what})`;
}

/** One warning for each country. The itinerary is at the times that the plan reports. */
export function banWarnings({ span, clock, settings }: Context, itinerary: Itinerary): Notice[] {
  const { id, spec } = itinerary.trip.vehicle;
  if (!span || spec.body.profile !== 'truck') return [];
  const onWallClock = clock.name === null;
  const threats: Threat[] = [];
  for (const country of banTable().countries) {
    if (!mayReach(itinerary, country)) continue;
    const bans = bansIn(country.code, spec.body.weightT, itinerary.departS, itinerary.arriveS, onWallClock);
    for (const ban of bans) threats.push({ ...ban, country, isMet: false });
  }
  for (const leg of itinerary.legs) {
    if (threats.some((threat) => holdsIn(threat, leg.startS, leg.endS))) meetOnLeg(itinerary, leg, threats);
  }
  const met = threats.filter(({ isMet }) => isMet);
  const remedy = settings.obey_bans ? 'Change its times' : 'Change its times, or set obey_bans to plan round it';
  return [...new Set(met.map(({ country }) => country))].map((country) => {
    const bans = met.filter((threat) => threat.country === country);
    const quoted = bans.slice(0, BANS_QUOTED).map((ban) => quote(ban, onWallClock));
    const when = quoted.join(', and ') + (bans.length > BANS_QUOTED ? ', and later' : '');
    const message = `Vehicle "${id}" drives in ${country.name} during a ban on trucks over ${country.overT} t, by local time ${when}. ${remedy}.`;
    return { code: 'truck_ban', vehicle: id, message };
  });
}
