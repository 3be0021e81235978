/** A plan in the words of those who drive it. All of it is plain text. */
import type { Reason } from '../../planning/describe/document.ts';
import type { Drive, Step } from '../drivers/itinerary.ts';

export const REASON_WORDS: Record<Reason, string> = {
  opted_out: 'opted out',
  incompatible: 'nobody compatible',
  not_worth_it: 'not worth it',
  too_short: 'too short a stretch',
  times: 'times do not fit',
  full: 'platoon full',
};

/** Under any rules, a break this long is the day's rest. */
const REST_S = 9 * 3600;

const twoDigits = (value: number): string => String(value).padStart(2, '0');

export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

export const kilometres = (metres: number): string => (metres / 1000).toFixed(metres < 99_950 ? 1 : 0);

/** The time of day, or in a plan with no times, the time since its first departure. */
export function clockTime(timeS: number, timeAt: string | null): string {
  if (timeAt) return timeAt.slice(11, 19);
  const wholeS = Math.round(timeS);
  return `+${Math.floor(wholeS / 3600)}:${twoDigits(Math.floor(wholeS / 60) % 60)}:${twoDigits(wholeS % 60)}`;
}

function haltWords({ halt }: Step): string[] {
  if (!halt) return [];
  const { kind, duration_s: lastsS, place, place_name } = halt.properties;
  const name = { break: (lastsS ?? 0) >= REST_S ? 'Rest' : 'Break', wait: 'Wait' }[kind as string] ?? 'Stop';
  const known = kind === 'stop' ? '' : place === null ? ' (no parking place is known here)' : ' at a parking place';
  return [`${name}${lastsS ? ` for ${duration(lastsS)}` : ''}${place_name ? ` at ${place_name}` : known}`];
}

/** What happens at a step, in sentences without their full stops. */
export function stepWords(step: Step): string[] {
  const { kind, joined, left } = step;
  if (kind === 'arrive') return ['Arrive'];
  if (kind === 'leave') return [joined.length > 0 ? `Leave with ${listed(joined)}` : 'Leave'];
  const words = haltWords(step);
  if (left.length > 0) words.push(`Part from ${listed(left)}`);
  if (joined.length > 0) words.push(`Meet ${listed(joined)}`);
  return words.length > 0 ? words : ['The lead changes'];
}

/** Who leads, and the speed. */
export function driveWords({ distanceM, durationS, partners, leader, rotations }: Drive, vehicle: string): string[] {
  const behind = partners.filter((id) => id !== leader);
  let company = leader === vehicle ? `Lead ${listed(behind)}` : `Follow ${leader}`;
  if (leader === null) company = 'Drive alone';
  else if (leader !== vehicle && behind.length > 0) company += `, with ${listed(behind)},`;
  const speed = durationS > 0 ? ` at ${Math.round((3.6 * distanceM) / durationS)} km/h` : '';
  const turns = rotations
    .filter((turn, index) => turn.vehicle !== (rotations[index - 1]?.vehicle ?? leader))
    .map(
      (turn) =>
        `${turn.vehicle === vehicle ? 'you' : turn.vehicle} at ${clockTime(turn.time_s, turn.time_at).slice(0, -3)}`,
    );
  const drive = `${company} for ${kilometres(distanceM)} km${speed}`;
  return turns.length > 0 ? [drive, `The lead goes to ${turns.join(', ')}`] : [drive];
}
