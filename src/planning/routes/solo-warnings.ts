/** What a vehicle's solo route has to say for itself: ends that were moved or not reached, and a long way round. */
import { listCauses } from '../../network/causes.ts';
import type { Notice } from '../describe/document.ts';
import type { Routed } from './solo.ts';
import { OPEN_IT } from './why-no-route.ts';

const inKm = (metres: number): string => `${(metres / 1000).toFixed(1)} km`;

export function soloWarnings(vehicle: string, { sites, moved, short = [], detour, lengthM }: Routed): Notice[] {
  const nameOf = (at: number): string =>
    at === 0 ? 'the start' : at === sites.length - 1 ? 'the destination' : `stop ${at}`;
  const awayM = (at: number): number => Math.round(sites[at].snapM);
  const warnings: Notice[] = moved.map((at) => {
    const message = `The road nearest to ${nameOf(at)} of vehicle "${vehicle}" gives no route, so one ${awayM(at)} m away is used.`;
    return { code: 'snapped_farther', vehicle, message };
  });
  for (const [at, causes] of short) {
    const message = `The route of vehicle "${vehicle}" stops ${awayM(at)} m short of ${nameOf(at)}. The rest is barred by ${listCauses(causes)}. Move the point, or open a wrongly barred road with an override.`;
    warnings.push({ code: 'ends_short', vehicle, message, causes });
  }
  if (detour) {
    const { carM, causes } = detour;
    const message = `Vehicle "${vehicle}" drives ${inKm(lengthM)} where a car drives ${inKm(carM)}, to keep clear of ${listCauses(causes)}. ${OPEN_IT}`;
    warnings.push({ code: 'long_detour', vehicle, message, causes });
  }
  return warnings;
}
