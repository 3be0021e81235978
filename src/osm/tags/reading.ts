import { storable, type Tags } from '../elements.ts';
import type { Profile } from '../rule.ts';
import { type Conditional, parseConditionals } from './conditions.ts';

export type Direction = 'forward' | 'backward';
export type Parser<T> = (text: string) => T | undefined;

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

/** One object's tags, with a note of those whose values could not be read. */
export class Reading {
  readonly unreadable = new Set<string>();

  constructor(readonly tags: Tags) {}

  /** True if any key begins with `prefix`. */
  mentions(prefix: string): boolean {
    for (const key of this.tags.keys()) if (key.startsWith(prefix)) return true;
    return false;
  }

  /** Trimmed and in lower case. Empty if there is no such tag. */
  text(key: string): string {
    return this.tags.get(key)?.trim().toLowerCase() ?? '';
  }

  value<T>(key: string, parse: Parser<T>): T | undefined {
    const text = this.text(key);
    // "unknown" is a mapper's way to say nothing.
    if (text === '' || text === 'unknown') return undefined;
    const value = parse(text);
    if (value === undefined) this.unreadable.add(key);
    return value;
  }

  /** The parts of `key:conditional`, each with the whole tag as it was written. */
  conditionals<T>(key: string, parse: Parser<T>): (Omit<Conditional, 'value'> & { value: T; tag: string })[] {
    const name = `${key}:conditional`;
    if (!this.tags.has(name)) return [];
    const tag = storable(`${name}=${this.tags.get(name)}`);
    return parseConditionals(this.text(name)).flatMap((part) => {
      const value = part && parse(part.value);
      if (part && value !== undefined) return [{ ...part, value, tag }];
      this.unreadable.add(name);
      return [];
    });
  }
}
