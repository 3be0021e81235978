/** The vehicles that the filter lets through. The list, the timeline, the savings and the map all show these. */

import { folded } from '../text/words.ts';
import { hasError, hasWarning } from './faults.ts';
import type { Journey, Route } from './plan.ts';
import { nameOf } from './request.ts';
import { derived, type Filter, type State, state } from './state.ts';

export const LISTED_BY: (keyof State)[] = ['vehicles', 'plan', 'faults', 'filter'];

export function journeyOf(index: number): Journey | undefined {
  return state.plan?.journeys.get(state.vehicles[index].id);
}

const searchTexts = derived(['vehicles'], () =>
  state.vehicles.map(({ id, from, to, stops = [], properties = {} }) => {
    const places = [nameOf(from), nameOf(to), ...stops.flatMap(({ at, name }) => [nameOf(at), name])];
    return folded([id, ...places, ...Object.values(properties)].join('\n'));
  }),
);

const TESTS: Record<Filter['only'], (index: number) => boolean> = {
  all: () => true,
  platoon: (index) => (journeyOf(index)?.route.role ?? 'solo') !== 'solo',
  alone: (index) => journeyOf(index)?.route.role === 'solo',
  warnings: hasWarning,
  faults: hasError,
};

const RANKS: Record<Exclude<Filter['order'], 'fleet'>, (route: Route) => number> = {
  departure: ({ depart_s }) => depart_s,
  saving: ({ saving }) => -saving,
};

/** Indexes into the fleet. */
export const listed: () => number[] = derived(LISTED_BY, () => {
  const { text, only, order } = state.filter;
  const words = folded(text).split(/\s+/).filter(Boolean);
  const found = [...state.vehicles.keys()].filter(
    (index) => TESTS[only](index) && words.every((word) => searchTexts()[index].includes(word)),
  );
  if (order === 'fleet') return found;
  const ranked = found.map((index) => {
    const route = journeyOf(index)?.route;
    return { index, rank: route ? RANKS[order](route) : Number.MAX_VALUE };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ index }) => index);
});

export const listedJourneys: () => Journey[] = derived(LISTED_BY, () =>
  listed().flatMap((index) => journeyOf(index) ?? []),
);

function isFiltered(): boolean {
  return listed().length < state.vehicles.length;
}

/** The dispatch board has a plan but no fleet, and draws all of it. */
export const drawnJourneys: () => Journey[] = derived(LISTED_BY, () =>
  isFiltered() ? listedJourneys() : [...(state.plan?.journeys.values() ?? [])],
);

/** The ids of the listed vehicles, or null if the filter hides none. */
export function filteredIds(): string[] | null {
  return isFiltered() ? listed().map((index) => state.vehicles[index].id) : null;
}
