/** A thread that takes the steps of building a hierarchy as it is sent them. */
import { parentPort } from 'node:worker_threads';
import { collectGarbage } from '../../../collect-garbage.ts';
import { STEPS, type Steps } from './build-steps.ts';

parentPort?.on('message', ({ step, args }: { step: keyof Steps; args: unknown[] }) => {
  parentPort?.postMessage(Reflect.apply(STEPS[step], STEPS, args));
  // These leave scratch arrays as long as the map.
  if (step !== 'cut') collectGarbage();
});
