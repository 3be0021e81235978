import { LRUCache } from 'lru-cache';
import { storable, type Tags } from '../elements.ts';
import type { Access, Profile, Verdict } from '../rule.ts';
import { type Conditional, parseConditionals } from './conditions.ts';

export type Direction = 'forward' | 'backward';
export type Parser<T> = (text: string) => T | undefined;

/** What is known of a road or a node before its access tags are read. */
export interface Place {
  /** What holds where no access key says anything. */
  fallback: Verdict;
  /** True where `access=yes` speaks of people on foot, and only a key for vehicles lets them in. */
  needsVehicleKey?: boolean;
  /** What a ban that holds only sometimes comes to. */
  partTime: Access;
  /** A `through` road is built for every lawful truck, so a doubt there is only warned of. */
  rank: 'through' | 'primary' | 'minor';
  /** Nodes have none. */
  direction?: Direction;
}

/** OSM's classes of vehicle that take in each profile, from the general to the specific. */
export const MODES: Record<Profile, string[]> = {
  car: ['vehicle', 'motor_vehicle', 'motorcar'],
  truck: ['vehicle', 'motor_vehicle', 'hgv'],
};

/** A key and its forms for each class that takes in the profile, as `oneway` and `oneway:hgv`. The later wins. */
export function forModes(key: string, profile: Profile): string[] {
  return [key, ...MODES[profile].map((mode) => `${key}:${mode}`)];
}

/** Each key, then its form for the direction. Nodes have no direction. */
export function forDirection(keys: string[], direction: Direction | undefined): string[] {
  if (!direction) return keys;
  const both = [];
  for (const key of keys) both.push(key, `${key}:${direction}`);
  return both;
}

const parts = new LRUCache<string, { value: unknown; unreadable: Set<string> }>({ max: 10_000 });

/** One object's tags, with a note of those whose values could not be read. */
export class Reading {
  readonly unreadable = new Set<string>();

  /** Without `readsHours`, dates and hours are as unknown as the weather, which makes for fewer cases. */
  constructor(
    readonly tags: Tags,
    private readonly readsHours = true,
  ) {}

  /** True if any key begins with `prefix`. */
  mentions(prefix: string): boolean {
    for (const key of this.tags.keys()) if (key.startsWith(prefix)) return true;
    return false;
  }

  /** Trimmed and in lower case. Empty if there is no such tag. */
  text(key: string): string {
    return this.tags.get(key)?.trim().toLowerCase() ?? '';
  }

  /**
   * What `read` makes of the tags whose keys match, with `more` for all else that it depends on. Roads that differ only
   * in their speeds share one reading of their access, and the other way about.
   */
  part<T>(keys: RegExp, more: string, read: (reading: Reading) => T): T {
    const tags = [...this.tags].filter(([key]) => keys.test(key));
    const name = `${more} ${this.readsHours} ${JSON.stringify(tags)}`;
    let known = parts.get(name);
    if (!known) {
      const reading = new Reading(new Map(tags), this.readsHours);
      known = { value: read(reading), unreadable: reading.unreadable };
      parts.set(name, known);
    }
    for (const key of known.unreadable) this.unreadable.add(key);
    return known.value as T;
  }

  /** As `key=value`. */
  tag(key: string): string {
    return storable(`${key}=${this.tags.get(key)}`);
  }

  value<T>(key: string, parse: Parser<T>): T | undefined {
    const text = this.text(key);
    // "unknown" is a mapper's way to say nothing.
    if (text === '' || text === 'unknown' || text.includes('@')) return undefined;
    const value = parse(text);
    if (value === undefined) this.unreadable.add(key);
    return value;
  }

  /** The parts of `key:conditional`, or of a key that has lost that ending, each with the whole tag as it was written. */
  conditionals<T>(key: string, parse: Parser<T>): (Omit<Conditional, 'value'> & { value: T; tag: string })[] {
    return [...(this.text(key).includes('@') ? [key] : []), `${key}:conditional`].flatMap((name) => {
      // In "no @ (weight>7.5)|yes" each lane has a condition of its own. Some lane is always left open.
      if (!this.tags.has(name) || /@[^;]*\|/.test(this.text(name))) return [];
      return parseConditionals(this.text(name)).flatMap((part) => {
        const value = part && parse(part.value);
        if (!part || value === undefined) {
          this.unreadable.add(name);
          return [];
        }
        const hours = this.readsHours || part.times.length === 0 ? {} : { times: [], holds: 'sometimes' as const };
        return [{ ...part, ...hours, value, tag: this.tag(name) }];
      });
    });
  }
}
