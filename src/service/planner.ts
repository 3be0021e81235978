/** Plans in the calling thread, on the maps of a database: what the command and the library do in place of a server. */

import { PlatoonError } from '../errors.ts';
import type { Bounds } from '../network/roads.ts';
import type { Layer, Notice, PlanDocument } from '../planning/describe/document.ts';
import { planRoute } from '../planning/plan.ts';
import type { PlanRequest, RouteRequest } from '../planning/problem/request.ts';
import type { OnProgress } from '../progress.ts';
import { Router } from '../routing/router.ts';
import type { Database } from '../store/database.ts';
import { loadMap } from '../store/load-map.ts';
import { listMaps, type MapInfo } from '../store/maps.ts';
import { findMap, requestBounds } from './choose-map.ts';
import { planAndSave } from './plan-and-save.ts';

const LOAD_ATTEMPTS = 3;

export interface PlanOptions {
  /** By default the routes and the events. */
  layers?: readonly Layer[];
  onProgress?: OnProgress;
}

export class Planner {
  /** By the id of the import. */
  private readonly routers = new Map<string, Promise<Router>>();

  constructor(private readonly db: Database) {}

  /** The map of that name, or else the best one for those bounds. It stays in memory until it is replaced. */
  async router(name: string | undefined, bounds?: Bounds): Promise<{ info: MapInfo; router: Router }> {
    for (let attempt = 1; ; attempt++) {
      const maps = await listMaps(this.db);
      for (const id of this.routers.keys()) if (!maps.some((map) => map.id === id)) this.routers.delete(id);
      const info = findMap(maps, name, bounds);
      const loading = this.routers.get(info.id) ?? loadMap(this.db, info).then((map) => new Router(map));
      this.routers.set(info.id, loading);
      try {
        return { info, router: await loading };
      } catch (error) {
        this.routers.delete(info.id);
        const replaced = error instanceof PlatoonError && error.code === 'not_found';
        if (!replaced || attempt === LOAD_ATTEMPTS) throw error;
      }
    }
  }

  async plan(
    request: PlanRequest,
    options: PlanOptions & { warnings?: Notice[]; takenUpAtMs?: number } = {},
  ): Promise<PlanDocument> {
    const { info, router } = await this.router(request.map, requestBounds(request));
    return planAndSave({ router, db: this.db }, request, { ...options, mapName: info.name });
  }

  async route(request: RouteRequest, { layers }: PlanOptions = {}): Promise<PlanDocument> {
    const { info, router } = await this.router(request.map, requestBounds(request));
    return planRoute(router, request, { mapName: info.name, layers });
  }
}
