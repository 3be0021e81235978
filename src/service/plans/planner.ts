/** Plans in the calling thread, on the maps of a database: what the command and the library do in place of a server. */

import { PlatoonError } from '../../errors.ts';
import { warnOfHeavyCars } from '../../formats/fleet/truck-sized.ts';
import { matchPlaces, type Place } from '../../network/places/place.ts';
import type { Layer, Notice, PlanDocument } from '../../planning/describe/document.ts';
import { planRoute } from '../../planning/plan.ts';
import type { PlanRequest, RouteRequest } from '../../planning/problem/request.ts';
import type { OnProgress } from '../../progress.ts';
import { Router } from '../../routing/router.ts';
import type { Database } from '../../store/database.ts';
import { loadMap } from '../../store/maps/load-map.ts';
import { listMaps, type MapInfo } from '../../store/maps/maps.ts';
import { readOverrides } from '../../store/maps/overrides.ts';
import { readOwnPlaces } from '../../store/maps/places.ts';
import { dependsOnNames, findMap, namesKnown, type Whereabouts, whereabouts } from '../maps/choose-map.ts';
import { lookUpAddresses } from '../places/addresses.ts';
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

  private readonly matched = new WeakMap<Router, { sets: string; places: Place[] }>();

  private readonly overridden = new WeakMap<Router, { ids: string; router: Router }>();

  constructor(private readonly db: Database) {}

  /** The map of that name, or else the best one for a request. It stays in memory until it is replaced. */
  async router(name: string | undefined, where?: Whereabouts): Promise<{ info: MapInfo; router: Router }> {
    for (let attempt = 1; ; attempt++) {
      const maps = await listMaps(this.db);
      for (const id of this.routers.keys()) if (!maps.some((map) => map.id === id)) this.routers.delete(id);
      const known = dependsOnNames(maps, name, where) ? await namesKnown(this.db, maps, where.names) : undefined;
      const info = findMap(maps, name, where, known);
      const loading = this.routers.get(info.id) ?? loadMap(this.db, info).then((map) => new Router(map));
      this.routers.set(info.id, loading);
      try {
        return { info, router: await this.underOverrides(info, await loading) };
      } catch (error) {
        this.routers.delete(info.id);
        const replaced = error instanceof PlatoonError && error.code === 'not_found';
        if (!replaced || attempt === LOAD_ATTEMPTS) throw error;
      }
    }
  }

  private async underOverrides({ name, override_ids }: MapInfo, plain: Router): Promise<Router> {
    const known = this.overridden.get(plain);
    if (override_ids.length === 0) return plain;
    if (known?.ids === `${override_ids}`) return known.router;
    const router = plain.overridden(await readOverrides(this.db, name));
    this.overridden.set(plain, { ids: `${override_ids}`, router });
    return router;
  }

  async plan(
    request: PlanRequest,
    options: PlanOptions & { warnings?: Notice[]; takenUpAtMs?: number } = {},
  ): Promise<PlanDocument> {
    const { info, router } = await this.router(request.map, whereabouts(request));
    const places = await this.places(info, router);
    return planAndSave({ router, db: this.db }, request, { ...options, mapName: info.name, places });
  }

  async route(request: RouteRequest, { layers }: PlanOptions = {}): Promise<PlanDocument> {
    const { info, router } = await this.router(request.map, whereabouts(request));
    const warnings = warnOfHeavyCars([request.vehicle ?? {}]);
    const options = { mapName: info.name, layers, warnings, places: await this.places(info, router) };
    return planRoute(router, ...(await lookUpAddresses(router.network, request, options)));
  }

  /** The user's stored places, matched to a map. */
  async places(info: MapInfo, router: Router): Promise<Place[]> {
    const sets = JSON.stringify(info.place_sets);
    const known = this.matched.get(router);
    if (known?.sets === sets) return known.places;
    const stored = info.place_sets.length > 0 ? await readOwnPlaces(this.db, info.name) : [];
    const places = matchPlaces(router.network, stored);
    this.matched.set(router, { sets, places });
    return places;
  }
}
