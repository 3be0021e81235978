/** Where dispatch's tasks run: in a server's workers, or in the thread of a program that uses the library. */
import { metricSpecs } from '../planning/problem/settings.ts';
import { findMap, whereabouts } from '../service/maps/choose-map.ts';
import type { Planner } from '../service/plans/planner.ts';
import type { Service } from '../service/service.ts';
import type { Task, TaskContext } from '../service/workers/task.ts';
import type { Database } from '../store/database.ts';
import { listMaps } from '../store/maps/maps.ts';
import type { TripRequest } from '../store/trips/records.ts';
import { tripAsPlan } from './request.ts';

/** A solo route, a corridor, and those of a few other trips. */
const SEARCHES = 4;

export type Run = <I, O>(task: Task<I, O>, input: I) => Promise<O>;

export interface Workshop {
  /** The names of the maps that it can plan on. */
  maps(): Promise<string[]>;
  /** Throws unless there is such a map. */
  checkMap(name: string): Promise<void>;
  /** Calls `work` with the map that is named, or else the best for the request, and a way to run tasks on it. */
  onMap<T>(
    name: string | undefined,
    request: TripRequest,
    work: (map: string, run: Run) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T>;
  /** For tasks that need no map. One that `reads` is given the database. */
  run<I, O>(task: Task<I, O>, input: I, options: { signal?: AbortSignal; reads?: boolean }): Promise<O>;
}

export function inWorkers(service: Service, db: Database): Workshop {
  return {
    maps: async () => service.maps.loaded.map(({ info }) => info.name),
    checkMap: async (name) => void findMap(await service.maps.stored(), name),
    onMap(name, request, work, signal) {
      const plan = tripAsPlan(request);
      const job = { lane: 'small', signal, specs: metricSpecs(plan) } as const;
      return service.maps.use(name, whereabouts(plan), async (map) => {
        await map.prepare([{ spec: job.specs[0], searches: SEARCHES }], job);
        return work(map.info.name, (task, input) => map.run(task, input, { ...job, db }));
      });
    },
    run: (task, input, { signal, reads }) =>
      service.pool.run(task, input, reads ? { lane: 'small', signal, db } : { lane: 'quick', signal }),
  };
}

export function inThisThread(planner: Planner, db: Database): Workshop {
  const shouldStop = (): boolean => false;
  return {
    maps: async () => (await listMaps(db)).map(({ name }) => name),
    checkMap: async (name) => void findMap(await listMaps(db), name),
    async onMap(name, request, work) {
      const { info, router } = await planner.router(name, whereabouts(tripAsPlan(request)));
      const context = { router, db, shouldStop, places: await planner.places(info, router) };
      return work(info.name, async (task, input) => task.run(input, context));
    },
    run: async (task, input) => task.run(input, { db, shouldStop } as Partial<TaskContext> as TaskContext),
  };
}
