/** Numbers and codes as people read them. */
import type { Reason } from '../planning/describe/document.ts';
import type { Plan, PlanEvent, Route } from './plan.ts';

const REASONS: Record<Reason, string> = {
  opted_out: 'it has opted out of platoons',
  incompatible: 'no other vehicle matches its kind and speed',
  not_worth_it: 'joining would cost more than it saves',
  too_short: 'the stretch it could share is too short',
  times: 'its times fit no platoon',
  full: 'the platoons on its way are full',
};

const formats = new Map<number, Intl.NumberFormat>();

export function decimal(value: number, digits = 0): string {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: 'negative' } as const;
  const format = formats.get(digits) ?? new Intl.NumberFormat('en', options);
  formats.set(digits, format);
  return format.format(value).replace('-', '−');
}

/** With fewer decimals as it grows. */
export function amount(value: number): string {
  const size = Math.abs(value);
  return decimal(value, size < 1 ? 2 : size < 100 ? 1 : 0);
}

export function percent(value: number): string {
  return `${decimal(value, 1)}%`;
}

export function distance(metres: number): string {
  const size = Math.abs(metres);
  return size < 1000 ? `${decimal(metres)} m` : `${decimal(metres / 1000, size < 100_000 ? 1 : 0)} km`;
}

export function duration(seconds: number): string {
  if (seconds > 0 && seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

/** The plan's start on its own wall clock, in seconds since 1970, whatever the browser's zone. Null if it has none. */
export function startS({ summary }: Plan): number | null {
  return summary.start === null ? null : Date.parse(`${summary.start.slice(0, 19)}Z`) / 1000;
}

/** A clock time if the plan has them, else the time since the first departure. */
export function moment(plan: Plan, timeS: number): string {
  const start = startS(plan);
  if (start === null) return duration(timeS);
  const weekday = plan.endS > 86_400 ? 'short' : undefined;
  const options = { weekday, hour: '2-digit', minute: '2-digit', timeZone: 'UTC' } as const;
  return new Date(1000 * (start + timeS)).toLocaleString('en-GB', options);
}

export function describeRole({ role, master, reason, platoon_distance_m }: Route): string {
  if (role === 'master') return `Leads · ${distance(platoon_distance_m)} in platoon`;
  if (role === 'member') return `Follows ${master} · ${distance(platoon_distance_m)} in platoon`;
  return reason ? `Alone: ${REASONS[reason]}` : 'Alone';
}

export function describeEvent({ kind, vehicle, master, duration_s }: PlanEvent['properties']): string {
  const sentences: Record<typeof kind, string> = {
    merge: `${vehicle} merges behind ${master}`,
    split: `${vehicle} splits from ${master}`,
    break: `${vehicle} stops for ${duration(duration_s ?? 0)}`,
    rotate: `${vehicle} takes the lead`,
    wait: `${vehicle} waits for ${duration(duration_s ?? 0)}`,
    stop: `${vehicle} makes a stop of ${duration(duration_s ?? 0)}`,
  };
  return sentences[kind];
}
