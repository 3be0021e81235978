/** Merges, splits, breaks, and the advice to hand on the lead. */
import type { Path } from '../../../../routing/path.ts';
import type { Feature, Properties } from '../../../describe/document.ts';
import type { Journey, Stretch } from '../journey.ts';
import { round, type Schedule, type Scheduled } from './schedule.ts';

interface Happening {
  kind: Properties<'events'>['kind'];
  journey: Journey;
  platoon: Pick<Stretch, 'master' | 'spell'> | null;
  path: Path;
  place: number;
  timeS: number;
  durationS?: number;
}

function mergesAndSplits({ journey, legs, leavesS }: Scheduled): Happening[] {
  return legs.flatMap(({ stretch, startS, endS }, index) => {
    if (!stretch || stretch.master === journey) return [];
    const changes = (other: number): boolean => legs[other]?.stretch?.master !== stretch.master;
    const common = { journey, platoon: stretch, path: stretch.master.path };
    const events: Happening[] = [];
    if (changes(index - 1)) events.push({ ...common, kind: 'merge', place: stretch.from, timeS: leavesS + startS });
    if (changes(index + 1)) events.push({ ...common, kind: 'split', place: stretch.to, timeS: leavesS + endS });
    return events;
  });
}

/** After each `everyS` that a platoon drives, the lead goes to whoever in it has waited longest for a turn. */
function rotations({ journey, legs, leavesS }: Scheduled, everyS: number): Happening[] {
  const events: Happening[] = [];
  let [spell, leftS] = [0, everyS];
  let queue: Journey[] = [];
  for (const { stretch, startS, endS } of legs) {
    if (stretch?.master !== journey) continue;
    if (stretch.spell !== spell) [spell, leftS, queue] = [stretch.spell, everyS, [journey]];
    const present = [journey, ...stretch.members];
    // The front of the queue leads; a newcomer has not led yet, so it goes ahead of those who have.
    const [front, ...rest] = queue.filter((other) => present.includes(other));
    const hasLed = (other: Journey): boolean => other === journey || events.some((event) => event.journey === other);
    const newcomers = present.filter((other) => !queue.includes(other));
    queue = [front, ...rest.filter((other) => !hasLed(other)), ...newcomers, ...rest.filter(hasLed)];
    const { path } = journey;
    let nowS = startS;
    while (nowS + leftS < endS - 1e-3) {
      nowS += leftS;
      leftS = everyS;
      queue.push(queue.shift() as Journey);
      const place = Math.min(stretch.to, path.placeAt(path.secondsAt(stretch.from) + nowS - startS));
      events.push({ kind: 'rotate', journey: queue[0], platoon: stretch, path, place, timeS: leavesS + nowS });
    }
    leftS -= endS - nowS;
  }
  return events;
}

/** In order of time. */
export function eventFeatures(schedule: Schedule, rotateEveryS: number | null): Feature<'events'>[] {
  const happenings = schedule.vehicles.flatMap((vehicle): Happening[] => {
    const { journey, stops, leavesS } = vehicle;
    const breaks = stops.map(({ place, startS, durationS, platoon }): Happening => {
      return { kind: 'break', journey, platoon, path: journey.path, place, timeS: leavesS + startS, durationS };
    });
    return [...mergesAndSplits(vehicle), ...breaks, ...(rotateEveryS ? rotations(vehicle, rotateEveryS) : [])];
  });
  return happenings
    .sort((a, b) => round(a.timeS) - round(b.timeS))
    .map(({ kind, journey, platoon, path, place, timeS, durationS }) => {
      const { roads } = path.metric.network;
      // A split is named for the road that was shared, which is the one behind it.
      const edge = path.edges[kind === 'split' ? Math.ceil(place) - 1 : path.indexAt(place)];
      return {
        properties: {
          kind,
          vehicle: journey.trip.vehicle.id,
          master: platoon?.master.trip.vehicle.id ?? null,
          platoon: platoon && schedule.platoonOf(platoon),
          time_s: round(timeS),
          time_at: schedule.at(timeS),
          duration_s: durationS ?? 0,
          road: roads.names[roads.segmentName[roads.edgeSegment[edge]]] || null,
          place: null,
          place_name: null,
        },
        points: Int32Array.from(path.pointAt(place)),
      };
    });
}
