/** Which roads a tile holds at each zoom. It is decided for the whole map, so that neighbouring tiles agree. */
import type { Roads } from '../../network/roads.ts';

export interface RoadClass {
  name: string;
  /** The zoom from which a large map shows the class. */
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

/** So few segments cost nothing to draw, whatever the zoom. */
const FEW_SEGMENTS = 30_000;
/** Every zoom shows at least this share of the map's segments, so a map with hardly a main road is never blank. */
const LEAST_SHARE = 0.01;

export interface Survey {
  /** By segment: an index into `ROAD_CLASSES`. */
  segmentClass: Uint8Array;
  /** How many classes, from the greatest, show at every zoom. */
  alwaysShown: number;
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

function countAlwaysShown(segmentClass: Uint8Array): number {
  const counts = new Uint32Array(ROAD_CLASSES.length);
  for (let segment = 0; segment < segmentClass.length; segment++) counts[segmentClass[segment]]++;
  let shown = 0;
  for (const [index, count] of counts.entries()) {
    if (shown >= LEAST_SHARE * segmentClass.length && shown + count > FEW_SEGMENTS) return index;
    shown += count;
  }
  return counts.length;
}

const surveys = new WeakMap<Roads, Survey>();

export function surveyRoads(roads: Roads): Survey {
  let survey = surveys.get(roads);
  if (!survey) {
    const segmentClass = classify(roads);
    survey = { segmentClass, alwaysShown: countAlwaysShown(segmentClass) };
    surveys.set(roads, survey);
  }
  return survey;
}

/** How many classes, from the greatest, show at a zoom. */
export function classesShown({ alwaysShown }: Survey, zoom: number): number {
  return Math.max(alwaysShown, ROAD_CLASSES.filter((roadClass) => roadClass.zoom <= zoom).length);
}
