/** Which roads a tile holds at each zoom. It is decided for the whole map, so that neighbouring tiles agree. */
import type { Bounds, Roads } from '../../network/roads.ts';

export interface RoadClass {
  name: string;
  /** The zoom from which a large map may show the class. */
  zoom: number;
  /** The zoom from which its roads carry their names. */
  nameZoom: number;
}

/** From the greatest to the least. A link has the class of its road. */
export const ROAD_CLASSES: readonly RoadClass[] = [
  { name: 'motorway', zoom: 0, nameZoom: 8 },
  { name: 'trunk', zoom: 5, nameZoom: 11 },
  { name: 'ferry', zoom: 6, nameZoom: 11 },
  { name: 'primary', zoom: 7, nameZoom: 12 },
  { name: 'secondary', zoom: 9, nameZoom: 12 },
  { name: 'tertiary', zoom: 10, nameZoom: 13 },
  { name: 'minor', zoom: 11, nameZoom: 14 },
  { name: 'service', zoom: 13, nameZoom: 14 },
];

/** A tile draws this many segments quickly. A smaller map shows whole at every zoom, and a denser one waits. */
const FEW_SEGMENTS = 50_000;
/** Every zoom shows at least this share of the map's segments, so a map with hardly a main road is never blank. */
const LEAST_SHARE = 0.01;

export interface Survey {
  /** By segment: an index into `ROAD_CLASSES`. */
  segmentClass: Uint8Array;
  /** By class: the segments of that class and all greater ones. */
  totals: number[];
  /** How many classes, from the greatest, the map cannot be shown without. */
  essential: number;
  bounds: Bounds;
}

function classOf(highway: string): number {
  const name = highway === 'track' ? 'service' : highway.replace(/_link$/, '');
  const index = ROAD_CLASSES.findIndex((roadClass) => roadClass.name === name);
  return index < 0 ? classOf('minor') : index;
}

function classify({ rules, edgeSegment, edgeRule, segmentLengthM }: Roads): Uint8Array {
  const ruleClass = Uint8Array.from(rules, ({ highway }) => classOf(highway));
  const segmentClass = new Uint8Array(segmentLengthM.length);
  for (let edge = 0; edge < edgeRule.length; edge++) segmentClass[edgeSegment[edge]] = ruleClass[edgeRule[edge]];
  return segmentClass;
}

function runningTotals(segmentClass: Uint8Array): number[] {
  const counts = new Uint32Array(ROAD_CLASSES.length);
  for (let segment = 0; segment < segmentClass.length; segment++) counts[segmentClass[segment]]++;
  return ROAD_CLASSES.map((_, index) => counts.subarray(0, index + 1).reduce((sum, count) => sum + count));
}

const surveys = new WeakMap<Roads, Survey>();

export function surveyRoads(roads: Roads): Survey {
  let survey = surveys.get(roads);
  if (!survey) {
    const segmentClass = classify(roads);
    const totals = runningTotals(segmentClass);
    const essential = 1 + totals.findIndex((total) => total >= LEAST_SHARE * segmentClass.length);
    survey = { segmentClass, totals, essential, bounds: roads.bounds };
    surveys.set(roads, survey);
  }
  return survey;
}

/** How many classes, from the greatest, show at a zoom. */
export function classesShown({ totals, essential, bounds: [west, south, east, north] }: Survey, zoom: number): number {
  const tileWidthDeg = 360 / 2 ** zoom;
  const tileHeightDeg = tileWidthDeg * Math.cos(((south + north) * Math.PI) / 360);
  const shareInTile = Math.min(1, tileWidthDeg / (east - west)) * Math.min(1, tileHeightDeg / (north - south));
  const hidden = ROAD_CLASSES.findIndex(
    (roadClass, index) => totals[index] * (zoom >= roadClass.zoom ? shareInTile : 1) > FEW_SEGMENTS,
  );
  return hidden < 0 ? ROAD_CLASSES.length : Math.max(essential, hidden);
}
