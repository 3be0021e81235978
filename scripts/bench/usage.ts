/** What a running server says that it uses. */
import { setTimeout as sleep } from 'node:timers/promises';
import { call } from './call.ts';

const POLL_MS = 200;
const IDLE_POLLS = 60;

const metricsOf = async (url: string): Promise<string> =>
  Buffer.concat((await call(`${url}/metrics`)).chunks).toString();

/** Jobs go on after their posts are answered. It gives up after a minute. */
export async function untilIdle(url: string): Promise<void> {
  for (let poll = 0; poll < IDLE_POLLS; poll++) {
    await sleep(1000);
    if (!/^platoon_(workers_busy|jobs\S*) [1-9]/m.test(await metricsOf(url))) return;
  }
}

export async function usageOf(url: string): Promise<{ memoryMB: number; processorS: number }> {
  const metrics = await metricsOf(url);
  const read = (name: string): number => Number(new RegExp(`^${name} (\\S+)`, 'm').exec(metrics)?.[1]);
  return { memoryMB: read('process_resident_memory_bytes') / 1e6, processorS: read('process_cpu_seconds_total') };
}

/** The most memory that it is seen to hold until `work` is over. */
export async function peakMBDuring(url: string, work: Promise<unknown>): Promise<number> {
  const over = Promise.allSettled([work]);
  let peakMB = 0;
  do peakMB = Math.max(peakMB, (await usageOf(url)).memoryMB);
  while (!(await Promise.race([over, sleep(POLL_MS)])));
  return peakMB;
}
