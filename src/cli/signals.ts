import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Hears the first request to stop; a second ends the process at once. Gives the function that stops listening.
 * Listen only while there is something to tidy, since a handler has to wait for a long search to end.
 */
export function onInterrupt(handle: (signal: NodeJS.Signals) => void): () => void {
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
  const listener = (signal: NodeJS.Signals): void => {
    stopListening();
    handle(signal);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return stopListening;
}

/** Ends as the signal would have ended the process, so that a shell stops the script that ran it. */
export function dieOf(signal: NodeJS.Signals): Promise<never> {
  process.kill(process.pid, signal);
  // The first process of a container is not ended by a signal that it does not handle.
  return sleep(100).then(() => process.exit(128 + constants.signals[signal]));
}
