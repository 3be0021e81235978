export interface Report {
  /** How many objects or values were left out, by reason. docs/import.md lists the reasons. */
  skipped: Record<string, number>;
  warnings: string[];
}

const EXAMPLES = 5;

export class Tally {
  readonly warnings: string[] = [];
  private readonly counts = new Map<string, number>();
  private readonly examples = new Map<string, string>();

  skip(reason: string): void {
    this.counts.set(reason, (this.counts.get(reason) ?? 0) + 1);
  }

  count(reason: string): number {
    return this.counts.get(reason) ?? 0;
  }

  /** `tags` could not be read on `object`, such as "way 12". */
  unreadable(tags: readonly [key: string, value: string][], object: string): void {
    for (const [key, value] of tags) {
      this.skip(`unreadable_${key.split(':')[0]}`);
      const tag = `${key}=${JSON.stringify(value.slice(0, 80))}`;
      if (this.examples.size < EXAMPLES && !this.examples.has(key)) this.examples.set(key, `${tag} on ${object}`);
    }
  }

  report(): Report {
    const warnings = [...this.warnings];
    if (this.examples.size > 0) {
      warnings.push(
        `Some values cannot be read: ${[...this.examples.values()].join(', ')}. Routes avoid such a limit or ban where they can, and warn of it.`,
      );
    }
    return { skipped: Object.fromEntries([...this.counts].sort(([a], [b]) => (a < b ? -1 : 1))), warnings };
  }
}
