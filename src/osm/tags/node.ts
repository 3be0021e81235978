/** What a node's tags come to: a barrier, a limit, a toll, traffic signals. */
import { type Profile, type Rule, somePassage, type Terms, type Verdict } from '../rule.ts';
import { ACCESS_KEYS, mayPass } from './access.ts';
import { always } from './cases.ts';
import { hazards } from './hazards.ts';
import { mapCases, OPEN, type Permission, strictest, tightened, toTerms, verdictOf } from './permission.ts';
import type { Reading } from './reading.ts';
import { withTolls } from './toll.ts';
import { staysOpen } from './way.ts';

export interface Obstacle {
  rule: Rule;
  /** Holds instead where every road at the node is one that `staysOpen`. */
  onMainRoad?: Obstacle;
  /** Where the node serves only the ends of a trip. A node cannot say that, so the roads beside it do. */
  endsOnly?: Record<Profile, Permission>;
}

/** Matches every key that `readNode` looks at. */
export const NODE_KEYS: RegExp = new RegExp(
  `^(highway|railway|barrier|locked|kerb|ford|toll(:(?!name).*)?|${ACCESS_KEYS})$`,
);

/** Every other barrier stops a vehicle, unless the node's own access lets it through. */
const OPEN_BARRIERS =
  /^(|no|none|entrance|arch|toll_(booth|gantry)|border_control|checkpoint|cattle_grid|sally_port|height_restrictor|chicane|kerb|gate|(lift|swing|sliding|bump|hampshire)_gate|sliding_beam)$/;

/** Things beside or off the road that are mapped on it. Their tags are likely to be about them. */
const BESIDE_THE_ROAD =
  /^(motorway_junction|emergency_bay|emergency_access_point|passing_place|bus_stop|milestone|speed_camera|rest_area|services)$/;

export const SHUT: Terms = { access: 'no', speedKmh: 0, tag: 'conditions too many to work through' };

export const PLAIN_NODE: Rule = {
  highway: '',
  car: { access: 'yes', speedKmh: 0 },
  truck: { access: 'yes', speedKmh: 0 },
};

function isHighway(reading: Reading, kind: string): boolean {
  return reading.text('highway').split(';').includes(kind);
}

function isBesideTheRoad(reading: Reading): boolean {
  return reading.text('barrier') === '' && BESIDE_THE_ROAD.test(reading.text('highway'));
}

/** The key of the tag that stops a vehicle which no access key speaks of. */
function stoppingKey(reading: Reading): string | undefined {
  const barrier = reading.text('barrier');
  if (!barrier.split(';').every((kind) => OPEN_BARRIERS.test(kind.trim()))) return 'barrier';
  if (barrier !== '' && reading.text('locked') === 'yes') return 'locked';
  return barrier === 'kerb' && reading.text('kerb') === 'raised' ? 'kerb' : undefined;
}

function passes(reading: Reading, profile: Profile, onMainRoad: boolean): Permission {
  const barrier = reading.text('barrier');
  // On a crossing, the access and the kerb are those of the path or the railway which crosses.
  const crossing = isHighway(reading, 'crossing') || reading.text('railway') === 'crossing';
  if (crossing && (barrier === '' || barrier === 'kerb') && !reading.mentions('max')) return always(OPEN);
  const stops = stoppingKey(reading);
  const fallback = stops ? verdictOf('no', reading.tag(stops)) : OPEN;
  const rank = onMainRoad ? 'through' : 'minor';
  const all = [mayPass(reading, profile, { fallback, partTime: 'destination', rank })];
  all.push(...hazards(reading, profile, !onMainRoad));
  const measured = reading.tags.has('maxheight') || reading.tags.has('maxheight:physical');
  // A bar of unknown height keeps trucks out of a car park. Over a motorway it is a gauge that legal trucks clear.
  if (barrier === 'height_restrictor' && !measured && profile === 'truck') {
    all.push(always(verdictOf(onMainRoad ? 'doubtful' : 'no', reading.tag('barrier'))));
  }
  // Everybody is a customer of a motorway's toll booth.
  const isDoubtful = ({ access, timed }: Verdict): boolean =>
    isBesideTheRoad(reading) || (onMainRoad && access === 'destination' && !timed && /^(toll_|$)/.test(barrier));
  return mapCases(strictest(all), (verdict) =>
    verdict.access !== 'yes' && isDoubtful(verdict)
      ? verdictOf('doubtful', (verdict.tag ?? verdict.timed) as string)
      : verdict,
  );
}

function obstacleOf(reading: Reading, onMainRoad: boolean): Obstacle {
  const [car, truck] = [passes(reading, 'car', onMainRoad), passes(reading, 'truck', onMainRoad)];
  const own = (permission: Permission): Terms =>
    toTerms(mapCases(permission, (each) => (each.access === 'destination' ? { ...each, access: 'yes' } : each)));
  let rule: Rule = { highway: '', car: own(car), truck: own(truck) };
  if (!isBesideTheRoad(reading)) {
    const collects = /^toll_(booth|gantry)$/.test(reading.text('barrier')) || isHighway(reading, 'toll_gantry');
    const forSome = reading.tags.has('toll:hgv') && reading.text('toll:hgv') !== 'no';
    rule = withTolls(rule, reading, undefined, collects && !forSome);
  }
  if (isHighway(reading, 'traffic_signals')) rule.signal = true;
  if (![...car, ...truck].some(({ value }) => value.access === 'destination')) return { rule };
  return { rule, endsOnly: { car: onlyEnds(car), truck: onlyEnds(truck) } };
}

/** What a permission says of the ends of a trip, and nothing else. */
function onlyEnds(permission: Permission): Permission {
  return mapCases(permission, ({ access, tag, timed }) =>
    access === 'destination' ? { access, ...(timed && { timed }), ...(tag && { tag }) } : OPEN,
  );
}

/** Undefined for a node that makes no difference to any vehicle. */
export function readNode(reading: Reading): Obstacle | undefined {
  const obstacle = obstacleOf(reading, false);
  const { rule, endsOnly } = obstacle;
  const matters = somePassage(rule, ({ access, doubt, toll }) => access === 'no' || Boolean(doubt || toll));
  return matters || endsOnly || rule.signal || rule.toll
    ? { ...obstacle, onMainRoad: obstacleOf(reading, true) }
    : undefined;
}

/** The rule of a road that leads to or from a node which serves only the ends of a trip. */
export function beside(road: Rule, endsOnly: Record<Profile, Permission>): Rule {
  const termsOf = (profile: Profile): Terms =>
    tightened(
      road[profile],
      mapCases(endsOnly[profile], (each) =>
        each.timed && staysOpen(road.highway) ? { ...each, access: 'yes' } : each,
      ),
    );
  return { ...road, car: termsOf('car'), truck: termsOf('truck') };
}
