/** A user's places: a table with a row for each, or GeoJSON features. */
import { parse } from 'csv-parse/sync';
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { toUnits } from '../../network/build/extract/node-table.ts';
import type { Place } from '../../network/places/place.ts';
import { tagsOf } from '../../osm/elements.ts';
import { loadOutliner } from '../../osm/outlines.ts';
import { BadMap } from '../../osm/read/bad-map.ts';
import { readShape } from '../../osm/read/geojson.ts';
import { closedTo, isParking } from '../../osm/tags/place.ts';
import type { Notice } from '../../planning/describe/document.ts';
import { readCoordinate } from '../fleet/cells/read-number.ts';
import { decodeText } from '../text/decode-text.ts';
import { isObject, parseJson } from '../text/parse-json.ts';
import { fold, quote, Unreadable } from '../text/spelling.ts';
import { isWorkbook, type Row, readSheets } from '../workbook/read-sheets.ts';

const OWN_KINDS = ['parking', 'depot'] as const;
export type OwnKind = (typeof OWN_KINDS)[number];

const MOST_PLACES = 100_000;
const LONGEST_TEXT = 200;
/** How far down a table's header is looked for. */
const HEAD_ROWS = 30;

/** In lower case with only letters, the best name first. */
const HEADERS = {
  lon: 'lon lng long longitude lange laenge langengrad laengengrad longitudine longitud lengtegraad dlugosc dlugoscgeograficzna x',
  lat: 'lat latitude breite breitengrad latitudine latitud breedtegraad szerokosc szerokoscgeograficzna y',
  latLon:
    'latlon latlng latlong latitudelongitude coordinates koordinaten coordinate coordonnees coordenadas coordinaten wspolrzedne gps position',
  lonLat: 'lonlat lnglat longitudelatitude',
  id: 'id placeid code nr no number nummer kennung codice codigo kod',
  name: 'name nom nome nombre naam nazwa bezeichnung standort depot site place title label location ort',
  kind: 'kind type art typ tipo soort rodzaj category kategorie',
};
type Columns = Record<keyof typeof HEADERS, number>;

const DEPOT =
  /depot|deposit|lager|warehouse|magazzin|entrepot|almacen|magazyn|hub|yard|terminal|werk|plant|customer|kunde/;
const PARKING = /park|parcheggi|aparca|(^|[^a-z])(rest|rast)|services|servizio|sosta|truck.?s(top|paces)|autohof/;

/** One row or feature. Its kind is undefined if it tells none. */
type Found = Pick<Place, 'point' | 'closedTo'> & { number: number; id: string; name: string; kind?: OwnKind };
interface Listing {
  found: Found[];
  /** The names of its columns or properties. */
  headers: string[];
}

function columnsOf(headers: readonly unknown[]): Columns {
  const names = headers.map((header) =>
    fold(String(header))
      .replaceAll('ł', 'l')
      .replace(/[^a-z]|wgs/g, ''),
  );
  const find = (words: string): number => names.indexOf(words.split(' ').find((word) => names.includes(word)) ?? '?');
  return Object.fromEntries(Object.entries(HEADERS).map(([field, words]) => [field, find(words)])) as Columns;
}

const hasPosition = ({ lon, lat, latLon, lonLat }: Columns): boolean =>
  (lon >= 0 && lat >= 0) || latLon >= 0 || lonLat >= 0;
const headerOf = (rows: readonly Row[]): number =>
  rows.slice(0, HEAD_ROWS).findIndex(({ cells }) => hasPosition(columnsOf(cells)));

function describe(cells: readonly unknown[], columns: Columns): Pick<Found, 'id' | 'name' | 'kind'> {
  const [id, name, kind] = [columns.id, columns.name, columns.kind].map((column) => String(cells[column] ?? '').trim());
  for (const text of [id, name]) {
    if (text.length > LONGEST_TEXT) throw new Unreadable(`${quote(text)} is longer than ${LONGEST_TEXT} characters`);
  }
  return { id, name, kind: DEPOT.test(fold(kind)) ? 'depot' : PARKING.test(fold(kind)) ? 'parking' : undefined };
}

function positionCells(cells: Row['cells'], { lon, lat, latLon, lonLat }: Columns): (string | number)[] {
  const plain = (column: number): string | number =>
    typeof cells[column] === 'number' ? cells[column] : String(cells[column] ?? '').trim();
  if (lon >= 0 && lat >= 0) return [plain(lon), plain(lat)];
  const text = String(plain(lonLat >= 0 ? lonLat : latLon)).replace(/^[([]|[)\]]$/g, '');
  const pair = [/\s*;\s*/, /,\s+/, /,/, /\s+/].map((mark) => text.split(mark)).find(({ length }) => length === 2);
  if (!pair)
    throw new Unreadable(
      `${quote(text)} is not a position. Write it like ${lonLat >= 0 ? '9.19, 45.46' : '45.46, 9.19'}`,
    );
  return lonLat >= 0 ? pair : pair.reverse();
}

/** Reads every item, so that one error can name all that are at fault. */
function readEach<Item>(
  items: readonly Item[],
  label: (item: Item, index: number) => string,
  read: (item: Item, index: number) => Found,
): Found[] {
  if (items.length > MOST_PLACES) {
    throw new PlatoonError('too_large', `The file has more than ${MOST_PLACES} places. Add it in parts.`);
  }
  const faults: Fault[] = [];
  const found = items.flatMap((item, index) => {
    try {
      return [read(item, index)];
    } catch (error) {
      if (!(error instanceof Unreadable || error instanceof BadMap)) throw error;
      faults.push({
        message: `${label(item, index)}: ${error instanceof BadMap ? 'it ' : ''}${error.message.replace(/\.$/, '')}.`,
      });
      return [];
    }
  });
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return found;
}

function readTable(rows: readonly Row[], sheet = ''): Listing {
  const header = headerOf(rows);
  const headers = rows[header].cells.map(String);
  const columns = columnsOf(headers);
  const read = ({ number, cells }: Row): Found => {
    if (cells.slice(headers.length).some((cell) => cell !== '')) {
      throw new Unreadable('it has more cells than the header. Put quotation marks round any value that holds a comma');
    }
    const [lon, lat] = positionCells(cells, columns);
    if (lon === '' || lat === '') throw new Unreadable('it has no position. Give it one, or remove the row');
    const point: Place['point'] = [toUnits(readCoordinate(lon, 'from_lon')), toUnits(readCoordinate(lat, 'from_lat'))];
    return { number, ...describe(cells, columns), point, closedTo: [] };
  };
  return { headers, found: readEach(rows.slice(header + 1), ({ number }) => `${sheet}Row ${number}`, read) };
}

const noHeader = (): PlatoonError =>
  new PlatoonError(
    'invalid_request',
    'No header names the columns lon and lat. Put those above the positions, and name above the names.',
  );

function readCsv(text: string): Listing {
  const rowsOf = (delimiter: string, to: number): Row[] => {
    const options = {
      delimiter,
      to,
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      record_delimiter: ['\r\n', '\n', '\r'],
    };
    const records: string[][] = parse(text, options);
    return records.map((cells, index) => ({ number: index + 1, cells })).filter(({ cells }) => cells.some(Boolean));
  };
  let failure: Error | undefined;
  for (const delimiter of [';', '\t', '|', ',']) {
    try {
      if (headerOf(rowsOf(delimiter, HEAD_ROWS)) >= 0) return readTable(rowsOf(delimiter, -1));
    } catch (error) {
      // Quotation marks may well not pair up under the wrong separator.
      if (error instanceof PlatoonError) throw error;
      failure = error as Error;
    }
  }
  throw failure
    ? new PlatoonError('invalid_request', `The file cannot be read as CSV. ${failure.message}.`)
    : noHeader();
}

/** Every visible sheet that has positions. */
function readWorkbook(bytes: Uint8Array): Listing {
  const sheets = readSheets(bytes).filter(({ hidden, rows }) => !hidden && headerOf(rows) >= 0);
  if (sheets.length === 0) throw noHeader();
  const tables = sheets.map(({ name, rows }) => readTable(rows, `Sheet ${quote(name)}, `));
  const found = tables.flatMap((table) => table.found);
  return {
    headers: tables.flatMap(({ headers }) => headers),
    found: sheets.length > 1 ? found.map((each, index) => ({ ...each, number: index + 1 })) : found,
  };
}

async function readFeatures(root: unknown): Promise<Listing> {
  const features = isObject(root) && (root.type === 'Feature' ? [root] : root.features);
  if (!Array.isArray(features)) {
    throw new PlatoonError(
      'invalid_request',
      'The file is JSON, but not GeoJSON. Save the places as a FeatureCollection.',
    );
  }
  const outliner = await loadOutliner();
  const headers = new Set<string>();
  const read = (feature: unknown, index: number): Found => {
    const { id, geometry, properties } = isObject(feature) ? feature : ({} as Record<string, unknown>);
    const shape = isObject(geometry) ? readShape(geometry) : undefined;
    const centre = shape && outliner.ofGeometry(shape)?.centre;
    if (!centre) throw new Unreadable('it has no position. Draw it as a point or a polygon');
    const tags = tagsOf(isObject(properties) ? properties : {});
    for (const key of tags.keys()) headers.add(key);
    const own = describe([...tags.values()], columnsOf([...tags.keys()]));
    const isOsm = isParking(tags) || tags.get('amenity')?.startsWith('parking');
    return {
      number: index + 1,
      id: own.id || (typeof id === 'string' || typeof id === 'number' ? String(id).slice(0, LONGEST_TEXT) : ''),
      name: own.name,
      kind: isOsm ? 'parking' : own.kind,
      point: [toUnits(centre[0]), toUnits(centre[1])],
      closedTo: isOsm ? closedTo(tags) : [],
    };
  };
  return { found: readEach(features, (_, index) => `Feature ${index + 1}`, read), headers: [...headers] };
}

export interface PlaceFileOptions {
  /** A place with no id gets one from this. */
  set: string;
  /** For those that tell none. By default they are depots, unless the set's name or a header speaks of parking. */
  kind?: OwnKind;
  encoding?: string;
}

/** The places are not yet matched to any roads. */
export async function readPlaces(
  bytes: Uint8Array,
  { set, kind, encoding }: PlaceFileOptions,
): Promise<{ places: Place[]; warnings: Notice[] }> {
  const warnings: Notice[] = [];
  const text = isWorkbook(bytes) ? undefined : decodeText(bytes, encoding, warnings);
  const readText = (given: string): Listing | Promise<Listing> =>
    /^\s*(\{|\[\s*[{[\]])/.test(given) ? readFeatures(parseJson(given)) : readCsv(given);
  const { found, headers } = text === undefined ? readWorkbook(bytes) : await readText(text);
  if (found.length === 0) throw new PlatoonError('invalid_request', 'The file has no places.');
  const isOfParking = !DEPOT.test(fold(set)) && [set, ...headers].some((name) => PARKING.test(fold(name)));
  const places = found.map(
    (each): Place => ({
      id: each.id || `${set}/${each.number}`,
      name: each.name || null,
      kind: each.kind ?? kind ?? (isOfParking ? 'parking' : 'depot'),
      point: each.point,
      closedTo: each.closedTo,
      entries: [],
    }),
  );
  return { places, warnings };
}
