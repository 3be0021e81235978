/** What the browser keeps between visits. Some of its settings make the storage throw, and nothing is then kept. */

export function recall<Value>(name: string): Value | undefined {
  try {
    return JSON.parse(localStorage.getItem(`platoon-${name}`) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: unknown): void {
  try {
    localStorage.setItem(`platoon-${name}`, JSON.stringify(value ?? null));
  } catch {
    // The choice then lasts for this visit.
  }
}
