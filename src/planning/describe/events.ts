/** Merges, splits, halts, and the advice to hand on the lead. */
import { advance } from '../routes/pace.ts';
import type { Trip } from '../routes/trip.ts';
import type { Halt, Itinerary, Stretch } from '../schedule/itinerary.ts';
import type { Feature, Properties } from './document.ts';
import { PathFeature, roadName } from './features.ts';
import { round, type Timeline } from './timeline.ts';

type Kind = Properties<'events'>['kind'];

class Events {
  readonly features: Feature<'events'>[] = [];

  constructor(private readonly timeline: Timeline) {}

  /** In the order of driving. */
  addDrive(itinerary: Itinerary): void {
    const { trip, legs, halts } = itinerary;
    let halt = 0;
    legs.forEach(({ stretch, from, to, startS, endS }, index) => {
      const keeps = (other: number): boolean => stretch !== null && legs[other]?.stretch?.leader === stretch.leader;
      if (stretch && stretch.leader !== trip) {
        if (!keeps(index - 1)) this.add('merge', trip, stretch, itinerary, from, startS);
        if (!keeps(index + 1)) this.add('split', trip, stretch, itinerary, to, endS);
      }
      const after = legs[index + 1];
      const spellOf = (of: Stretch | null): number | null => of && this.timeline.of(of).spell;
      const inPlatoon = after && spellOf(after.stretch) === spellOf(stretch) ? stretch : null;
      for (; halt < halts.length && halts[halt].startS < after?.startS; halt++) {
        this.add(halts[halt].kind, trip, inPlatoon, itinerary, halts[halt].at, halts[halt].startS, halts[halt]);
      }
    });
  }

  /** After each `everyS` that a platoon drives, the lead goes to whoever in it has waited longest for a turn. */
  addRotations(itinerary: Itinerary, everyS: number): void {
    const { trip, path, legs } = itinerary;
    const hasLed = new Set([trip]);
    let [spell, leftS] = [0, everyS];
    let queue: Trip[] = [];
    for (const { stretch, from, to, startS, endS } of legs) {
      if (stretch?.leader !== trip) continue;
      if (this.timeline.of(stretch).spell !== spell)
        [spell, leftS, queue] = [this.timeline.of(stretch).spell, everyS, [trip]];
      const present = [trip, ...stretch.members];
      // The front of the queue leads; a newcomer has not led yet, so it goes ahead of those who have.
      const [front, ...rest] = queue.filter((other) => present.includes(other));
      const newcomers = present.filter((other) => !queue.includes(other));
      queue = [
        front,
        ...rest.filter((other) => !hasLed.has(other)),
        ...newcomers,
        ...rest.filter((other) => hasLed.has(other)),
      ];
      let nowS = startS;
      while (nowS + leftS < endS - 1e-3) {
        nowS += leftS;
        leftS = everyS;
        queue.push(queue.shift() as Trip);
        hasLed.add(queue[0]);
        this.add('rotate', queue[0], stretch, itinerary, Math.min(to, advance(path, from, nowS - startS)), nowS);
      }
      leftS -= endS - nowS;
    }
  }

  private add(
    kind: Kind,
    { vehicle }: Trip,
    stretch: Stretch | null,
    { path }: Itinerary,
    at: number,
    timeS: number,
    halt?: Halt,
  ): void {
    const { timeline } = this;
    const properties: Properties<'events'> = {
      kind,
      vehicle: vehicle.id,
      master: stretch?.leader.vehicle.id ?? null,
      platoon: stretch && timeline.of(stretch).platoon,
      time_s: timeline.since(timeS),
      time_at: timeline.at(timeS),
      duration_s: round(halt?.durationS ?? 0),
      // A split is named for the road that was shared, which is the one behind it.
      road: roadName(path, kind === 'split' ? Math.ceil(at) - 1 : path.indexAt(at)),
      place: halt?.place?.id ?? null,
      place_name: halt?.place?.name ?? vehicle.stops[halt?.stop ?? -1]?.name ?? null,
    };
    this.features.push(new PathFeature<'events'>(properties, path, at));
  }
}

/** In order of time. */
export function eventFeatures(
  timeline: Timeline,
  itineraries: readonly Itinerary[],
  rotateEveryS: number | null,
): Feature<'events'>[] {
  const events = new Events(timeline);
  for (const itinerary of itineraries) {
    events.addDrive(itinerary);
    if (rotateEveryS) events.addRotations(itinerary, rotateEveryS);
  }
  const { features } = events;
  const timesS = Float64Array.from(features, ({ properties }) => properties.time_s);
  return [...features.keys()].sort((a, b) => timesS[a] - timesS[b]).map((index) => features[index]);
}
