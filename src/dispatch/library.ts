/** Dispatch for a program that uses the library: what the routes do, in the calling thread. */
import { z } from 'zod';
import { GEOMETRIES } from '../formats/plan/plan-formats.ts';
import type { Plan, PlanGeometry } from '../formats/plan/plan-geojson.ts';
import { DEFAULT_LAYERS, LAYERS } from '../planning/describe/document.ts';
import { parseRequest } from '../planning/problem/request.ts';
import type { Planner } from '../service/plans/planner.ts';
import type { Database } from '../store/sessions.ts';
import type { Outline } from '../store/trips/platoons.ts';
import { STATUSES } from '../store/trips/read.ts';
import type { TripSummary } from './answers/trip-answer.ts';
import { Desk } from './desk.ts';
import type { News } from './feed.ts';
import {
  changeSchema,
  parseTripRequest,
  readPeriod,
  reportSchema,
  timeSchema,
  type tripRequestSchema,
} from './request.ts';
import { cancelTrip, changeTrip, confirmOffer, declineOffer, postTrip, readTripId, reportPosition } from './trips.ts';
import { showPlatoons, showTrip, showTrips } from './views.ts';
import { inThisThread } from './workshop.ts';

const OFFER_S = 300;
const PAGE = 500;

const viewSchema = z.strictObject({
  layers: z.array(z.enum(LAYERS)).optional(),
  geometry: z.enum(GEOMETRIES).optional(),
  vehicle: z.string().optional(),
});
const postSchema = viewSchema.extend({
  idempotencyKey: z
    .string()
    .min(1)
    .max(255)
    .regex(/^[ -~]*$/)
    .optional(),
});
const periodSchema = z.strictObject({
  map: z.string().optional(),
  from: timeSchema.optional(),
  to: timeSchema.optional(),
});
const tripsSchema = periodSchema.extend({
  vehicle: z.string().optional(),
  status: z.array(z.enum(STATUSES)).optional(),
});
const platoonsSchema = periodSchema.extend({
  bbox: z.tuple([z.number(), z.number(), z.number(), z.number()]).optional(),
});
const eventsSchema = z.strictObject({ after: z.int().min(0).optional(), signal: z.instanceof(AbortSignal).optional() });

type View = z.input<typeof viewSchema>;
type TripPlan = Plan<PlanGeometry | null>;

export type Trip = Omit<TripSummary, 'offer'> & {
  plan: TripPlan;
  offer: { id: string; expires_at: string; plan: TripPlan } | null;
};

export type TripEvent = News;

interface PlatoonFeature {
  type: 'Feature';
  id: number;
  properties: Outline & { platoon: number; map: string } & Record<Total, number>;
  geometry: PlanGeometry;
}

type Total = 'cost' | 'solo_cost' | 'saving_pct' | 'fuel_l' | 'solo_fuel_l' | 'co2_saved_kg';

/** docs/dispatch.md explains each. */
export interface Dispatch {
  post(request: z.input<typeof tripRequestSchema>, options?: z.input<typeof postSchema>): Promise<Trip>;
  get(id: string, view?: View): Promise<Trip>;
  confirm(id: string, offer: string, view?: View): Promise<Trip>;
  decline(id: string, offer: string, view?: View): Promise<Trip>;
  change(id: string, change: z.input<typeof changeSchema>, view?: View): Promise<Trip>;
  report(id: string, position: z.input<typeof reportSchema>, view?: View): Promise<Trip>;
  cancel(id: string, view?: View): Promise<Trip>;
  /** All that match, without their plans. */
  trips(filter?: z.input<typeof tripsSchema>): Promise<TripSummary[]>;
  platoons(filter?: z.input<typeof platoonsSchema>): Promise<PlatoonFeature[]>;
  /** From when it is first read, or after an event's id, until `signal` aborts or the library is closed. */
  events(options?: z.input<typeof eventsSchema>): AsyncIterable<TripEvent>;
}

const parsed = <T>({ bytes }: { bytes: Uint8Array }): T => JSON.parse(new TextDecoder().decode(bytes));

export function openDispatch(db: Database, planner: Planner): { dispatch: Dispatch; close(): void } {
  const onError = (error: unknown): void => process.emitWarning(`Trips could not be brought up to date: ${error}`);
  const desk = new Desk(db, (guarded) => inThisThread(planner, guarded), OFFER_S, onError);

  async function after(given: string, view: View = {}, act?: (id: string) => Promise<void>): Promise<Trip> {
    const [id, { layers = DEFAULT_LAYERS, ...rest }] = [readTripId(given), parseRequest(viewSchema, view)];
    await act?.(id);
    return parsed(await showTrip(desk, id, { layers, ...rest }, {}));
  }

  const dispatch: Dispatch = {
    async post(request, options = {}) {
      const { idempotencyKey, ...view } = parseRequest(postSchema, options);
      return after(await postTrip(desk, parseTripRequest(request), idempotencyKey, {}), view);
    },
    get: (id, view) => after(id, view),
    confirm: (id, offer, view) => after(id, view, (trip) => confirmOffer(desk, trip, offer, {})),
    decline: (id, offer, view) => after(id, view, (trip) => declineOffer(desk, trip, String(offer), {})),
    change: (id, change, view) =>
      after(id, view, (trip) => changeTrip(desk, trip, parseRequest(changeSchema, change), {})),
    report: (id, told, view) =>
      after(id, view, (trip) => reportPosition(desk, trip, parseRequest(reportSchema, told), {})),
    cancel: (id, view) => after(id, view, (trip) => cancelTrip(desk, trip, {})),
    async trips(filter = {}) {
      const asked = parseRequest(tripsSchema, filter);
      const all: TripSummary[] = [];
      for (let next: number | null = 0; next !== null; ) {
        const page = await showTrips(desk, { ...asked, ...readPeriod(asked), after: next, limit: PAGE });
        all.push(...page.trips);
        next = page.after;
      }
      return all;
    },
    async platoons(filter = {}) {
      const asked = parseRequest(platoonsSchema, filter);
      const all: PlatoonFeature[] = [];
      for (let next: string | null = '0'; next !== null; ) {
        const page = await showPlatoons(desk, { ...asked, ...readPeriod(asked), after: Number(next), limit: PAGE }, '');
        all.push(...parsed<{ features: PlatoonFeature[] }>(page).features);
        next = page.next;
      }
      return all;
    },
    async *events(options = {}) {
      const { after, signal } = parseRequest(eventsSchema, options);
      const ended = AbortSignal.any([desk.closing.signal, ...(signal ? [signal] : [])]);
      // The feed's own timers let a process end, and one that is waiting for an event must not.
      const awake = setInterval(() => {}, 60_000);
      try {
        for await (const news of desk.feed.listen({ after, fromFirst: true, signal: ended })) yield* news;
      } finally {
        clearInterval(awake);
      }
    },
  };
  return { dispatch, close: () => desk.close() };
}
