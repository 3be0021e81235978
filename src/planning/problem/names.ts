/**
 * Names for positions. A name is looked for among the request's places and the user's depots, then among the towns
 * in and beside the map, and last among the places to park.
 */
import { errorFromFaults, type Fault } from '../../errors.ts';
import type { Point } from '../../network/geometry.ts';
import type { Network } from '../../network/network.ts';
import { addUnder, apartM, directoryOf, TOWN_REACH_M } from '../../network/places/directory.ts';
import { findTown } from '../../network/places/find-town.ts';
import { nameKey } from '../../network/places/name-keys.ts';
import type { Place } from '../../network/places/place.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Notice } from '../describe/document.ts';
import { assumedParking, assumedTown, type Doubt, inDoubt, townChoices, unknownName } from './names-words.ts';

export type Position = [lon: number, lat: number];

export interface Located {
  position: Position;
  /** Undefined where the request's own radius holds. */
  snapRadiusM: number | undefined;
  /** What the name was taken for. Null for a position. */
  name: string | null;
}

/** What of a request bears on its names. */
export interface Naming {
  places?: readonly { id?: string; name?: string; at: Position }[];
  snap_radius_m?: number;
  vehicles?: readonly { id?: string }[];
}

type Named = Pick<Place, 'name' | 'point'> & { id?: string };
type Answer = (Located & { assumed?: string }) | Doubt;

/** Places of one name that are nearer than this are one place, listed twice. */
const SAME_PLACE_M = 50;

const indexes = new WeakMap<readonly Place[], Record<'depot' | 'parking', Map<string, Named[]>>>();

function byName(places: readonly Named[]): Map<string, Named[]> {
  const index = new Map<string, Named[]>();
  for (const place of places) addUnder(index, [...new Set([place.name ?? '', place.id ?? ''].map(nameKey))], place);
  index.delete('');
  return index;
}

function named(places: readonly Place[], kind: 'depot' | 'parking', key: string): Named[] | undefined {
  const ofKind = (wanted: string): Map<string, Named[]> => byName(places.filter((place) => place.kind === wanted));
  const index = indexes.get(places) ?? { depot: ofKind('depot'), parking: ofKind('parking') };
  indexes.set(places, index);
  return index[kind].get(key);
}

const inDegrees = ([lon, lat]: Point): Position => [lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE];

function oneOf(text: string, places: readonly Named[]): Located | Doubt {
  const [{ name, id, point }] = places;
  if (places.every((place) => apartM(place.point, point) <= SAME_PLACE_M)) {
    return { position: inDegrees(point), snapRadiusM: undefined, name: name ?? id ?? null };
  }
  const choices = places.map((place) => ({
    name: [place.name, place.id && `id ${place.id}`].filter(Boolean).join(', '),
    at: inDegrees(place.point),
  }));
  return inDoubt(text, choices, "Write the place's id, or its position");
}

export class Names {
  private readonly answers = new Map<string, Answer>();
  /** By the sentence that says what was assumed: the one vehicle that it concerns, or null for several. */
  private readonly assumptions = new Map<string, string | null>();
  private requestPlaces?: Map<string, Named[]>;
  private orders?: Map<string, number>;

  constructor(
    private readonly network: Network,
    private readonly request: Naming,
    private readonly stored: readonly Place[] = [],
  ) {}

  /** One `assumed_place` for each name that `locate` has had to interpret. */
  get warnings(): Notice[] {
    return [...this.assumptions].map(([message, vehicle]) => ({ code: 'assumed_place', vehicle, message }));
  }

  /** `field` is the vehicle's, such as `from` or `stops[0].at`. Throws for a name with no meaning, or with several. */
  locate(where: Position | string, { vehicle, field }: { vehicle: string; field: string }): Located {
    if (typeof where !== 'string') return { position: where, snapRadiusM: undefined, name: null };
    const answer = this.answer(where);
    if ('problem' in answer) throw errorFromFaults('invalid_request', [this.fault(answer, vehicle, field)]);
    const { assumed, ...located } = answer;
    if (assumed) {
      const isFirst = !this.assumptions.has(assumed) || this.assumptions.get(assumed) === vehicle;
      this.assumptions.set(assumed, isFirst ? vehicle : null);
    }
    return located;
  }

  /** False for a text that has no meaning here, such as a street's address. */
  knows(text: string): boolean {
    const answer = this.answer(text);
    return !('problem' in answer) || answer.choices !== undefined;
  }

  private fault({ problem, choices }: Doubt, vehicle: string, field: string): Fault {
    this.orders ??= new Map(this.request.vehicles?.map(({ id }, order) => [id ?? String(order + 1), order]));
    const order = this.orders.get(vehicle);
    return {
      code: 'invalid_request',
      field: order === undefined ? field : `vehicles[${order}].${field}`,
      vehicle,
      message: `Vehicle "${vehicle}", ${field}: ${problem}`,
      ...(choices && { choices }),
    };
  }

  private answer(text: string): Answer {
    const answer = this.answers.get(text) ?? this.ownPlace(text) ?? this.town(text) ?? this.parking(text);
    this.answers.set(text, answer);
    return answer;
  }

  private ownPlace(text: string): Answer | undefined {
    this.requestPlaces ??= byName(
      (this.request.places ?? []).map(({ id, name = null, at }) => ({
        id,
        name,
        point: [Math.round(at[0] * UNITS_PER_DEGREE), Math.round(at[1] * UNITS_PER_DEGREE)],
      })),
    );
    const places = this.requestPlaces.get(nameKey(text)) ?? named(this.stored, 'depot', nameKey(text));
    return places && oneOf(text, places);
  }

  private town(text: string): Answer | undefined {
    const directory = directoryOf(this.network.roads);
    const meanings = findTown(directory, text);
    if (!meanings) return undefined;
    if (meanings.likely.length > 1) {
      return inDoubt(
        text,
        townChoices(meanings.likely, directory),
        'Write its full name, add its country or state, or give its position',
      );
    }
    const [{ point, name }] = meanings.likely;
    const snapRadiusM = this.request.snap_radius_m === undefined ? TOWN_REACH_M : undefined;
    return { position: inDegrees(point), snapRadiusM, name, assumed: assumedTown(text, meanings, directory) };
  }

  private parking(text: string): Answer {
    const { roads } = this.network;
    const places = named(this.stored, 'parking', nameKey(text)) ?? named(roads.places, 'parking', nameKey(text));
    if (!places) return unknownName(text, roads);
    const answer = oneOf(text, places);
    return 'problem' in answer ? answer : { ...answer, assumed: assumedParking(text, answer.position) };
  }
}
