import type { Tags } from '../../../osm/elements.ts';
import { TooManyCases } from '../../../osm/tags/cases.ts';
import { Reading } from '../../../osm/tags/reading.ts';

export interface Meaning<T> {
  value: T;
  /** Those that matter. */
  tags: Tags;
  unreadable: [key: string, value: string][];
}

/** `tangled` stands in where the conditions are too many to work through, even without their hours. */
export function meaningOf<T>(tags: Tags, read: (reading: Reading) => T, tangled: T): Meaning<T> {
  for (const reading of [new Reading(tags), new Reading(tags, false)]) {
    try {
      const value = read(reading);
      return { value, tags, unreadable: [...reading.unreadable].map((key) => [key, tags.get(key) as string]) };
    } catch (error) {
      if (!(error instanceof TooManyCases)) throw error;
    }
  }
  return { value: tangled, tags, unreadable: [...tags].filter(([key]) => key.endsWith(':conditional')) };
}

/** A list of tags, in a trie: the tags that have followed it, by the key's number and then by value. */
interface Prefix {
  next: Map<string, Prefix>[];
  index?: number;
}

/** A string from the XML parser is a slice of a large chunk, and would keep all of that in memory. */
export const detached = (text: string): string => Buffer.from(text).toString();

/** Reads each distinct set of the tags that matter once: a million roads have a few thousand. */
export class Meanings<T> {
  readonly list: Meaning<T>[] = [];
  private readonly root: Prefix = { next: [] };
  private readonly bySortedTags = new Map<string, number>();
  /** -1 for a key that does not matter. */
  private readonly keyNumbers = new Map<string, number>();
  private keyCount = 0;

  constructor(
    private readonly keys: RegExp,
    private readonly read: (reading: Reading) => T,
    private readonly tangled: T,
  ) {
    this.indexOf(new Map());
  }

  /** Index into `list`: 0 if no tag matters. */
  indexOf(tags: Tags): number {
    let prefix = this.root;
    tags.forEach((value, key) => {
      const number = this.keyNumbers.get(key) ?? this.addKey(key);
      if (number < 0) return;
      prefix.next[number] ??= new Map();
      const byValue = prefix.next[number];
      const known = byValue.get(value);
      prefix = known ?? { next: [], index: undefined };
      if (!known) byValue.set(detached(value), prefix);
    });
    prefix.index ??= this.add(tags);
    return prefix.index;
  }

  private addKey(key: string): number {
    const number = this.keys.test(key) ? this.keyCount++ : -1;
    this.keyNumbers.set(detached(key), number);
    return number;
  }

  private add(tags: Tags): number {
    const kept = [...tags].filter(([key]) => this.keyNumbers.get(key) !== -1);
    const text = JSON.stringify(kept.sort(([a], [b]) => (a < b ? -1 : 1)));
    const index =
      this.bySortedTags.get(text) ?? this.list.push(meaningOf(new Map(JSON.parse(text)), this.read, this.tangled)) - 1;
    this.bySortedTags.set(text, index);
    return index;
  }
}
