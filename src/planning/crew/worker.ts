/** One of a crew's other threads. Each job takes its input, and gives the function that does one item. */
import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { Customization } from '../../routing/hierarchy/customize.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import { Router } from '../../routing/router.ts';
import { type AlikeTrips, leastCosts } from '../bound/least-costs.ts';
import { Detours } from '../routes/detours.ts';
import { BUNDLE, type Errand, type Routed, SoloRouter, type Unrouted } from '../routes/solo.ts';
import type { Fleet } from '../schedule/fleet.ts';
import { restore, type Snapshot } from '../schedule/snapshot.ts';
import { type Batch, type Proposal, Rebuilder, type Tuning } from '../search/rebuild.ts';
import { claim, type Order } from './crew.ts';

interface RoutesInput {
  map: CompiledMap;
  specs: MetricSpec[];
  customizations: Customization[];
  /** By vehicle. */
  metrics: number[];
  errands: (Errand | null)[];
}

/** This thread's copy of the schedule, which is kept equal to the first thread's. */
let replica: Rebuilder;

const jobs = {
  routes({ map, specs, customizations, metrics, errands }: RoutesInput) {
    const router = new Router(map, { shared: true });
    router.holdOnly(customizations);
    const detours = new Detours(router, 1);
    const routers: SoloRouter[] = [];
    return (bundle: number): (Routed | Unrouted | null)[] =>
      errands.slice(BUNDLE * bundle, BUNDLE * (bundle + 1)).map((errand, index) => {
        const number = metrics[BUNDLE * bundle + index];
        if (!routers[number]) {
          const metric = router.metric(specs[number]);
          routers[number] = new SoloRouter(metric, router.searcher(metric, 1), detours);
        }
        const routed = errand && routers[number].route(errand);
        return routed && 'edges' in routed ? { ...routed, edges: Int32Array.from(routed.edges) } : routed;
      });
  },

  leastCosts({ map, alike }: { map: CompiledMap; alike: AlikeTrips }) {
    return (): number[] => leastCosts(new Router(map, { shared: true }), alike);
  },

  copy({ fleet, snapshot, tuning }: { fleet: Fleet; snapshot: Snapshot; tuning: Tuning }) {
    replica = new Rebuilder(restore(fleet, snapshot), tuning);
    return (): void => {};
  },

  batch({ committed, batch }: { committed: Proposal[]; batch: Batch }) {
    for (const proposal of committed) replica.commit(proposal);
    return (item: number): Proposal | null => replica.propose(batch, item);
  },
};

export type Jobs = typeof jobs;

// On Linux this lowers one thread, so that a server's small requests come first. Elsewhere it would lower the process.
if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 5));

parentPort?.on('message', ({ name, input, items }: Order) => {
  const doItem = jobs[name](input as never);
  if (!items) return parentPort?.postMessage([null, doItem(0)]);
  const { first, end } = items;
  for (let item = claim(workerData, end); item >= 0; item = claim(workerData, end)) {
    parentPort?.postMessage([item, doItem(item - first)]);
  }
});
