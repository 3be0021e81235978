/**
 * Lays a plan's legs side by side, like the lines of a metro map. A platoon is a band with a lane for each vehicle.
 * Bands that use one road at different times lie next to each other with a gap, so that none hides another.
 */
import type { Feature, LineString, Position } from 'geojson';
import { colourOf, companyOf, type Leg, type Plan, SMALL_FLEET } from '../model/plan.ts';

const LANE_PX = 3.5;
const THIN_LANE_PX = 2;
const GAP_PX = 3.5;
/** All that runs along one road is narrowed to fit this. */
const WIDEST_PX = 28;

/** Sizes are in pixels, and offsets are to the right of the road. */
export interface Lane {
  vehicle: string;
  stroke: string;
  shared: boolean;
  width: number;
  offset: number;
  /** Of the whole band, on its first lane only. */
  bandWidth: number;
  bandOffset: number;
}

/** Legs that are driven together, or one that is driven alone. */
type Band = Leg[];

/** A piece of a band along which the same bands are on the road. */
interface Run {
  line: Position[];
  abreast: Band[];
}

/** Routes keep every position of a way, so those on one road in one direction have the same steps. */
function stepsOf([{ geometry }]: Band): string[] {
  return geometry.coordinates.slice(1).map((to, index) => `${geometry.coordinates[index]} ${to}`);
}

function bandsByStep(bands: Band[]): Map<string, Band[]> {
  const byStep = new Map<string, Band[]>();
  for (const band of bands) {
    for (const step of new Set(stepsOf(band))) byStep.set(step, [...(byStep.get(step) ?? []), band]);
  }
  return byStep;
}

function runsOf(band: Band, byStep: Map<string, Band[]> | null): Run[] {
  const line = band[0].geometry.coordinates;
  if (!byStep) return [{ line, abreast: [band] }];
  const runs: Run[] = [];
  for (const [index, step] of stepsOf(band).entries()) {
    const abreast = byStep.get(step) as Band[];
    const last = runs.at(-1);
    if (last?.abreast.length === abreast.length && abreast.every((other, place) => other === last.abreast[place])) {
      last.line.push(line[index + 1]);
    } else runs.push({ line: line.slice(index, index + 2), abreast });
  }
  return runs;
}

export function layLanes(plan: Plan): Feature<LineString, Lane>[] {
  const legs = [...plan.journeys.values()].flatMap((journey) => journey.legs);
  const bands = legs.map((leg) => companyOf(plan, leg)).filter((band, index) => band[0] === legs[index]);
  const byStep = plan.journeys.size > SMALL_FLEET ? null : bandsByStep(bands);
  const lanePx = byStep ? LANE_PX : THIN_LANE_PX;
  const roomPx = (some: Band[]): number => some.reduce((sum, { length }) => sum + length * lanePx + GAP_PX, 0);
  return bands.flatMap((band) =>
    runsOf(band, byStep).flatMap(({ line, abreast }) => {
      const totalPx = roomPx(abreast) - GAP_PX;
      const scale = Math.min(1, WIDEST_PX / totalPx);
      const width = scale * lanePx;
      const left = scale * (roomPx(abreast.slice(0, abreast.indexOf(band))) - totalPx / 2);
      return band.map(({ properties: { vehicle } }, lane) => ({
        type: 'Feature' as const,
        geometry: { type: 'LineString' as const, coordinates: line },
        properties: {
          vehicle,
          stroke: colourOf(plan, vehicle),
          shared: band.length > 1,
          width,
          offset: left + (lane + 0.5) * width,
          bandWidth: lane === 0 ? band.length * width : 0,
          bandOffset: left + (band.length * width) / 2,
        },
      }));
    }),
  );
}
