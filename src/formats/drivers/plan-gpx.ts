/** A plan as GPX 1.1, for a navigator: a track for each vehicle, and a waypoint for each step of its driver's sheet. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Feature, PlanDocument } from '../../planning/describe/document.ts';
import { hasOffset, inUtc } from '../plan/plan-clock.ts';
import type { Selection } from '../plan/plan-formats.ts';
import { clockTime, driveWords, stepWords } from '../plan/plan-words.ts';
import { featuresOf, noticesOf, pointsOf } from '../plan/selection.ts';
import { inPieces } from '../text/byte-writer.ts';
import { escapeMarkup } from '../text/markup.ts';
import { Itineraries } from './itinerary.ts';
import { traceSteps } from './trace.ts';

const element = (name: string, text: string): string => (text ? `<${name}>${escapeMarkup(text)}</${name}>` : '');

function position(points: ArrayLike<number>, at = 0): string {
  const degrees = (units: number): string => (units / UNITS_PER_DEGREE).toFixed(7);
  return `lat="${degrees(points[at + 1])}" lon="${degrees(points[at])}"`;
}

function* waypoints({ properties }: Feature<'routes'>, itineraries: Itineraries, named: boolean): Iterable<string> {
  const { vehicle } = properties;
  const steps = itineraries.stepsOf(properties);
  const { positions } = traceSteps(steps);
  for (const [index, step] of steps.entries()) {
    const { timeS, timeAt, drive, halt, kind } = step;
    const at = positions[index];
    if (!at) continue;
    const parts = [
      element('time', timeAt && hasOffset(timeAt) ? inUtc(timeAt) : ''),
      element(
        'name',
        `${named ? `${vehicle} ` : ''}${clockTime(timeS, timeAt).slice(0, -3)} ${stepWords(step).join('. ')}`,
      ),
      element('desc', drive ? driveWords(drive, vehicle).join('. ') : ''),
      element('type', halt?.properties.kind ?? kind),
    ];
    yield `<wpt ${position(at)}>${parts.join('')}</wpt>\n`;
  }
}

function* track(route: Feature<'routes'>, selection: Selection): Iterable<string> {
  const own = Object.entries(route.extra ?? {}).flatMap(([name, value]) => (value === null ? [] : `${name}: ${value}`));
  let text = `<trk>${element('name', route.properties.vehicle)}${element('desc', own.join('; '))}<trkseg>\n`;
  const points = pointsOf(route, selection) ?? [];
  for (let at = 0; at < points.length; at += 2) text += `<trkpt ${position(points, at)}/>\n`;
  yield `${text}</trkseg></trk>\n`;
}

function* texts(document: PlanDocument, selection: Selection): Iterable<string> {
  const { attribution, unroutable } = document.summary;
  const routes = featuresOf(document, 'routes', selection);
  const itineraries = new Itineraries(document);
  const missing = noticesOf(unroutable, selection).map(({ message }) => message);
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<gpx version="1.1" creator="platoon-router" xmlns="http://www.topografix.com/GPX/1/1">\n';
  yield `<metadata>${element('desc', missing.join(' '))}<copyright author="${escapeMarkup(attribution)}"/></metadata>\n`;
  // GPX wants every waypoint before the first track.
  for (const route of routes) yield* waypoints(route, itineraries, routes.length > 1);
  for (const route of routes) yield* track(route, selection);
  yield '</gpx>\n';
}

export const planGpx = (document: PlanDocument, selection: Selection): Iterable<Uint8Array> =>
  inPieces(texts(document, selection));
