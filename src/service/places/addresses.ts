/** Street addresses to positions, before planning. Only a text that is no known name leaves this machine. */
import { errorFromFaults, type Fault, PlatoonError } from '../../errors.ts';
import { toUnits } from '../../network/build/extract/node-table.ts';
import type { Network } from '../../network/network.ts';
import { apartM, townBounds } from '../../network/places/directory.ts';
import { nameKey } from '../../network/places/name-keys.ts';
import type { Notice } from '../../planning/describe/document.ts';
import type { PlanOptions } from '../../planning/problem/context.ts';
import { Names, type Naming, type Position } from '../../planning/problem/names.ts';
import { assumedAddress, inDoubt } from '../../planning/problem/names-words.ts';
import { endsAndStops, type Stops, type Travels, type Trip, type Where } from '../maps/choose-map.ts';
import type { Address } from './geocoder.ts';

const MOST_ADDRESSES = 2000;
/** Results that are nearer than this are pieces of one street. */
const SAME_STREET_M = 5000;

function labelOf({ name, street, housenumber, postcode, city, country }: Address): string {
  const lines = [[name], [street, housenumber], [postcode, city], [country]].map((words) =>
    words.filter(Boolean).join(' '),
  );
  return [...new Set(lines)].filter(Boolean).join(', ');
}

/** The first result, with the same street in other towns unless the text names the first one's. */
function likely(text: string, [first, ...rest]: Address[]): Address[] {
  const isNamed = [first.city, first.postcode].some(
    (word) => word && ` ${nameKey(text)} `.includes(` ${nameKey(word)} `),
  );
  const offM = ({ at }: Address): number =>
    apartM([toUnits(at[0]), toUnits(at[1])], [toUnits(first.at[0]), toUnits(first.at[1])]);
  const isRival = (other: Address): boolean =>
    (other.street ?? other.name) === (first.street ?? first.name) && offM(other) > SAME_STREET_M;
  return isNamed ? [first] : [first, ...rest.filter(isRival)];
}

function withPositions<Request extends Travels>(request: Request, found: ReadonlyMap<Where, Position>): Request {
  const place = (where: Where): Where => found.get(where) ?? where;
  const withStops = <T extends Stops>(vehicle: T): T =>
    vehicle.stops ? { ...vehicle, stops: vehicle.stops.map((stop) => ({ ...stop, at: place(stop.at) })) } : vehicle;
  const withEnds = <T extends Trip>(trip: T): T => ({ ...withStops(trip), from: place(trip.from), to: place(trip.to) });
  const travels: Travels = request;
  if ('vehicles' in travels) return { ...request, vehicles: travels.vehicles.map(withEnds) };
  return { ...request, ...withEnds(travels), ...(travels.vehicle && { vehicle: withStops(travels.vehicle) }) };
}

function fieldOf(request: Travels, text: string): string {
  const trips = 'vehicles' in request ? request.vehicles : [request];
  const order = trips.findIndex((trip) => [...endsAndStops(trip)].includes(text));
  const at = [...endsAndStops(trips[order])].indexOf(text);
  const field = ['from', 'to'][at] ?? `${'vehicles' in request ? '' : 'vehicle.'}stops[${at - 2}].at`;
  return 'vehicles' in request ? `vehicles[${order}].${field}` : field;
}

/**
 * The request with a position for each address that the geocoder finds, and the options with a warning for each. With
 * no geocoder, or no address, both are as they were.
 */
export async function lookUpAddresses<Request extends Travels & Naming, Options extends Partial<PlanOptions>>(
  network: Network,
  request: Request,
  options: Options,
): Promise<[Request, Options]> {
  const server = process.env.PLATOON_GEOCODER_URL?.trim();
  if (!server) return [request, options];
  const names = new Names(network, request, options.places);
  const written = new Set([...endsAndStops(request)].filter((where) => typeof where === 'string'));
  const texts = [...written].filter((text) => !names.knows(text));
  if (texts.length === 0) return [request, options];
  if (texts.length > MOST_ADDRESSES) {
    const problem = `The request has ${texts.length} addresses, and at most ${MOST_ADDRESSES} are looked up.`;
    throw new PlatoonError('too_large', `${problem} Give positions, or add the addresses as places.`);
  }
  const { geocode } = await import('./geocoder.ts');
  const found = new Map<Where, Position>();
  const warnings: Notice[] = [...(options.warnings ?? [])];
  const faults: Fault[] = [];
  for (const [done, text] of texts.entries()) {
    if (options.shouldStop?.()) throw new PlatoonError('unavailable', 'Planning was stopped before it finished.');
    options.onProgress?.({ stage: 'looking up addresses', done, total: texts.length });
    const addresses = await geocode(server, text, townBounds(network.roads.bounds));
    if (addresses.length === 0) continue;
    const meanings = likely(text, addresses).map((address) => ({ name: labelOf(address), at: address.at }));
    if (meanings.length > 1) {
      const [field, { problem, choices }] = [
        fieldOf(request, text),
        inDoubt(text, meanings, 'Add its postcode or its town'),
      ];
      faults.push({ field, message: `${field}: ${problem}`, choices });
    }
    found.set(text, meanings[0].at);
    warnings.push({ code: 'assumed_place', vehicle: null, message: assumedAddress(text, meanings[0]) });
  }
  if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
  return [withPositions(request, found), { ...options, warnings }];
}
