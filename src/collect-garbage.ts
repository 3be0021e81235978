import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/**
 * Shared memory is freed only when every thread that has seen it has collected its garbage. V8 does not count that
 * memory as a reason to collect, so an idle thread would hold a dropped map for ever.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
