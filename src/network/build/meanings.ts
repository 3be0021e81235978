import type { Tags } from '../../osm/elements.ts';
import { TooManyCases } from '../../osm/tags/cases.ts';
import { Reading } from '../../osm/tags/reading.ts';

export interface Meaning<T> {
  value: T;
  unreadable: [key: string, value: string][];
}

/** `tangled` stands in where the conditions are too many to work through. */
export function meaningOf<T>(tags: Tags, read: (reading: Reading) => T, tangled: T): Meaning<T> {
  const reading = new Reading(tags);
  try {
    const value = read(reading);
    return { value, unreadable: [...reading.unreadable].map((key) => [key, tags.get(key) as string]) };
  } catch (error) {
    if (!(error instanceof TooManyCases)) throw error;
    return { value: tangled, unreadable: [...tags].filter(([key]) => key.endsWith(':conditional')) };
  }
}

/** Reads each distinct set of the tags that matter once: a million roads have a few thousand. */
export class Meanings<T> {
  readonly list: Meaning<T>[] = [];
  private readonly bySignature = new Map<string, number>();
  private readonly matters = new Map<string, boolean>();

  constructor(
    private readonly keys: RegExp,
    private readonly read: (reading: Reading) => T,
    private readonly tangled: T,
  ) {
    this.indexOf(new Map());
  }

  /** Index into `list`: 0 if no tag matters. */
  indexOf(tags: Tags): number {
    let signature = '';
    for (const [key, value] of tags) {
      if (!this.matters.has(key)) this.matters.set(key, this.keys.test(key));
      if (this.matters.get(key)) signature += `${key}\0${value}\0`;
    }
    let index = this.bySignature.get(signature);
    if (index === undefined) {
      const kept = new Map([...tags].filter(([key]) => this.matters.get(key)));
      index = this.list.push(meaningOf(structuredClone(kept), this.read, this.tangled)) - 1;
      this.bySignature.set(signature, index);
    }
    return index;
  }
}
