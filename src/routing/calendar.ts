/**
 * Settles a map's conditions on dates and hours, and its overrides with times, for the span of a trip. A vehicle keeps
 * only the answers that open or close something for it, so that as many as can share one metric and its index.
 */
import { LRUCache } from 'lru-cache';
import { DateTime } from 'luxon';
import type { Network } from '../network/network.ts';
import type { Override } from '../network/overrides/override.ts';
import { type Hours, holdsDuring, parseHours } from '../osm/hours.ts';
import { type Body, type ProfileTerms, passage } from '../osm/rule.ts';
import { spareIndexes } from './map-size.ts';
import type { MetricSpec } from './metric.ts';
import { isDated, spanOf, type TripSpan } from './trip-span.ts';

type Times = Record<string, boolean>;

/** Each set of answers needs an index of its own. A fleet with more keeps the cautious policy where they differ. */
const MOST_SETS = 8;
const HAS_OFFSET = /(z|[+-]\d\d(:?\d\d)?)$/i;

function timesIn({ car, truck }: ProfileTerms): string[] {
  const tests = [car, truck].flatMap(({ clauses = [] }) => clauses.flatMap(({ when }) => when));
  return [...new Set(tests.flatMap((test) => ('time' in test ? test.time : [])))];
}

/** Whether an override is in force: one that closes or slows for a trip that it touches, one that opens if it covers it. */
function forceOf({ access, from, until }: Override): (span: TripSpan) => boolean {
  const since = (
    time: string | null | undefined,
    otherwise: number,
  ): ((span: TripSpan, end: 'fromS' | 'toS') => number) => {
    if (!time) return () => otherwise;
    const timeS = DateTime.fromISO(time.toUpperCase().replace(' ', 'T'), { zone: 'utc' }).toSeconds();
    const clock = HAS_OFFSET.test(time) ? 'real' : 'wall';
    return (span, end) => span[clock][end] - timeS;
  };
  const [sinceStart, sinceEnd] = [since(from, Infinity), since(until, -Infinity)];
  if (access === 'open') return (span) => sinceStart(span, 'fromS') >= 0 && sinceEnd(span, 'toS') <= 0;
  return (span) => sinceStart(span, 'toS') > 0 && sinceEnd(span, 'fromS') < 0;
}

export class Calendar {
  private readonly rules: { terms: ProfileTerms; times: string[] }[];
  private readonly hours: [time: string, hours: Hours][];
  private readonly overrides: { id: number; isInForce: (span: TripSpan) => boolean }[];
  private readonly kept = new LRUCache<string, Times>({ max: 1000 });

  constructor(private readonly network: Network) {
    this.rules = [...network.roads.rules, ...network.turns.bans.map(({ terms }) => terms)]
      .filter(({ car, truck }) => car.clauses ?? truck.clauses)
      .map((terms) => ({ terms, times: timesIn(terms) }))
      .filter(({ times }) => times.length > 0);
    this.hours = [...new Set(this.rules.flatMap(({ times }) => times))].flatMap((time) => {
      const hours = parseHours(time);
      return hours ? [[time, hours] as [string, Hours]] : [];
    });
    this.overrides = (network.overridden?.timed ?? []).map((override) => ({
      id: override.id,
      isInForce: forceOf(override),
    }));
  }

  /** The body with every answer that there is for the span. */
  during(body: Body, span: TripSpan): Body {
    return { ...body, times: this.answers(span), overrides: this.inForce(span) };
  }

  /** Takes each spec's `outing` into its body. */
  settle(specs: readonly MetricSpec[]): MetricSpec[] {
    if (
      this.overrides.length === 0 &&
      (this.hours.length === 0 || !specs.some(({ outing }) => outing && isDated(outing)))
    ) {
      return specs.map((spec) => ({ ...spec, outing: undefined }));
    }
    const { bounds } = this.network.roads;
    const trips = specs.map(({ outing, ...spec }) => {
      const hasDates = outing !== undefined && isDated(outing) && this.hours.length > 0;
      const span = outing && (hasDates || this.overrides.length > 0) ? spanOf(outing, bounds) : undefined;
      return { spec, span, answers: span && hasDates ? this.answers(span) : undefined };
    });
    let times = trips.map(({ spec, answers }) => answers && this.telling(spec.body, answers, false));
    const mostSets = Math.min(MOST_SETS, spareIndexes(this.network));
    if (new Set(times.map((each) => JSON.stringify(each))).size > mostSets) {
      const all = mostSets > 0 ? trips.flatMap(({ answers }) => (answers ? [answers] : [])) : [];
      const shared = Object.fromEntries(
        Object.entries(all[0] ?? {}).filter(([time, holds]) => all.every((own) => own[time] === holds)),
      );
      times = trips.map(
        ({ spec: { body }, answers }) =>
          answers && { ...this.telling(body, shared, false), ...this.telling(body, answers, true) },
      );
    }
    return trips.map(({ spec, span }, index) => {
      const [own = {}, overrides] = [times[index], span ? this.inForce(span) : []];
      const added = { ...(Object.keys(own).length > 0 && { times: own }), ...(overrides.length > 0 && { overrides }) };
      return { ...spec, body: { ...spec.body, ...added } };
    });
  }

  private inForce(span: TripSpan): number[] {
    return this.overrides.filter(({ isInForce }) => isInForce(span)).map(({ id }) => id);
  }

  private answers({ wall }: TripSpan): Times {
    const times: Times = {};
    for (const [time, hours] of this.hours) {
      const holds = holdsDuring(hours, wall);
      if (holds !== undefined) times[time] = holds;
    }
    return times;
  }

  /** The answers that change where the vehicle may drive, or only those that close what would be open. */
  private telling(body: Body, answers: Times, onlyClosing: boolean): Times {
    const key = JSON.stringify([body, answers, onlyClosing]);
    let kept = this.kept.get(key);
    if (!kept) {
      kept = {};
      for (const { terms, times } of this.rules) {
        const before = passage(terms, body).access;
        if (passage(terms, { ...body, times: answers }).access === before || (onlyClosing && before !== 'yes'))
          continue;
        for (const time of times) if (time in answers) kept[time] = answers[time];
      }
      this.kept.set(key, kept);
    }
    return kept;
  }
}
