/** What is said of a name: what it was taken for, or why it could not be taken. */
import type { Choice } from '../../errors.ts';
import { type Directory, detailOf, directoryOf, type ListedTown, townBounds } from '../../network/places/directory.ts';
import { areaOf, type Meanings } from '../../network/places/find-town.ts';
import { cityNamed, isWithin } from '../../network/places/gazetteer.ts';
import { readingsOf } from '../../network/places/written-name.ts';
import { type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';

export interface Doubt {
  problem: string;
  /** For a name with several meanings. */
  choices?: Choice[];
}

const MOST_CHOICES = 12;
const MOST_NAMESAKES = 3;

const quoted = (text: string): string => JSON.stringify(text);
const position = (at: readonly number[]): string => `[${at.map((degrees) => Number(degrees.toFixed(4))).join(', ')}]`;
const described = ({ name, at }: Choice): string => `${name} at ${position(at)}`;

export function townChoices(towns: readonly ListedTown[], directory: Directory): Choice[] {
  return towns.map((town) => ({
    name: [town.name, detailOf(areaOf(town, directory))].filter(Boolean).join(', '),
    at: [town.point[0] / UNITS_PER_DEGREE, town.point[1] / UNITS_PER_DEGREE],
  }));
}

export function inDoubt(text: string, meanings: readonly Choice[], remedy: string): Doubt {
  const choices = meanings.slice(0, MOST_CHOICES);
  const more = meanings.length > choices.length ? `; or ${meanings.length - choices.length} more` : '';
  return { problem: `${quoted(text)} may mean ${choices.map(described).join('; or ')}${more}. ${remedy}.`, choices };
}

export function assumedTown(text: string, { likely, unlikely, postcode }: Meanings, directory: Directory): string {
  const [meant, ...others] = townChoices([...likely, ...unlikely.slice(0, MOST_NAMESAKES)], directory).map(described);
  return [
    `${quoted(text)} was taken as the centre of ${meant}.`,
    ...(postcode ? ['Its postcode was not looked up.'] : []),
    ...(others.length > 0 ? [`It is also a name of ${others.join('; ')}.`] : []),
  ].join(' ');
}

export const assumedParking = (text: string, at: readonly number[]): string =>
  `${quoted(text)} was taken as the place to park at ${position(at)}.`;

export const assumedAddress = (text: string, address: Choice): string =>
  `${quoted(text)} was taken as ${described(address)}, which the geocoder found.`;

export function unknownName(text: string, roads: Roads): Doubt {
  const readings = readingsOf(text);
  const directory = directoryOf(roads);
  const [namesakes] = readings.flatMap(({ key, areas }) => {
    const towns = areas.length > 0 && directory.byKey.get(key);
    return towns ? [towns.toSorted((a, b) => b.size - a.size).slice(0, MOST_NAMESAKES)] : [];
  });
  if (namesakes) {
    const known = townChoices(namesakes, directory).map(described).join('; ');
    return { problem: `${quoted(text)} is not known, but the map has ${known}. Write it so, or give a position.` };
  }
  const city = readings.map(({ key }) => cityNamed(key)).find(Boolean);
  if (city && !isWithin(townBounds(roads.bounds), city.point)) {
    const name = `${city.name}, ${detailOf(city)}`;
    return { problem: `${quoted(text)} (${name}) lies outside the map. Choose or import a map that covers it.` };
  }
  if (/^[\s\d.,;+()[\]-]+$/.test(text)) {
    return {
      problem: `${quoted(text)} is no name. Give a position as two numbers, [lon, lat], or a town with its postcode.`,
    };
  }
  return {
    problem:
      `${quoted(text)} is no town or depot in or beside this map. Check its spelling, give a position, or add it with ` +
      '"platoon places add". A street address is found only by a geocoder, if PLATOON_GEOCODER_URL names one.',
  };
}
