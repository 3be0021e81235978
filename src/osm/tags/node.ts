/** What a node's tags come to: a barrier, a limit, traffic signals. */
import { type Access, closedToNone, type Profile, type Rule, type Terms } from '../rule.ts';
import { ACCESS_KEYS, mayPass } from './access.ts';
import { always, combine } from './cases.ts';
import { type Permission, strictest, toTerms } from './permission.ts';
import type { Reading } from './reading.ts';
import { staysOpen } from './way.ts';

export interface Obstacle {
  rule: Rule;
  /** Holds instead where every road at the node is one that `staysOpen`. */
  onMainRoad?: Rule;
  /** Where the node serves only the ends of a trip. A node cannot say that, so the roads beside it do. */
  endsOnly?: Record<Profile, Permission>;
}

/** Matches every key that `readNode` looks at. */
export const NODE_KEYS: RegExp = new RegExp(`^(highway|railway|barrier|locked|kerb|${ACCESS_KEYS})$`);

/** Every other barrier stops a vehicle, unless the node's own access lets it through. */
const OPEN_BARRIERS =
  /^(|no|none|entrance|arch|toll_(booth|gantry)|border_control|checkpoint|cattle_grid|sally_port|height_restrictor|chicane|kerb|gate|(lift|swing|sliding|bump|hampshire)_gate|sliding_beam)$/;

export const SHUT: Terms = { access: 'no', speedKmh: 0 };

export const PLAIN_NODE: Rule = {
  highway: '',
  car: { access: 'yes', speedKmh: 0 },
  truck: { access: 'yes', speedKmh: 0 },
};

function isHighway(reading: Reading, kind: string): boolean {
  return reading.text('highway').split(';').includes(kind);
}

function passes(reading: Reading, profile: Profile): Permission {
  const barrier = reading.text('barrier');
  // On a crossing, the access and the kerb are those of the path or the railway which crosses.
  const crossing = isHighway(reading, 'crossing') || reading.text('railway') === 'crossing';
  if (crossing && (barrier === '' || barrier === 'kerb') && !reading.mentions('max')) return always({ access: 'yes' });
  const stops =
    !barrier.split(';').every((kind) => OPEN_BARRIERS.test(kind.trim())) ||
    (barrier !== '' && reading.text('locked') === 'yes') ||
    (barrier === 'kerb' && reading.text('kerb') === 'raised');
  return mayPass(reading, profile, { fallback: stops ? 'no' : 'yes', partTime: 'destination' });
}

function replace(permission: Permission, from: Access): Permission {
  return combine(permission, always(from), (value) => (value.access === from ? { ...value, access: 'yes' } : value));
}

/** Undefined for a node that makes no difference to any vehicle. */
export function readNode(reading: Reading): Obstacle | undefined {
  const [car, truck] = [passes(reading, 'car'), passes(reading, 'truck')];
  const rule: Rule = {
    highway: '',
    car: toTerms(replace(car, 'destination')),
    truck: toTerms(replace(truck, 'destination')),
  };
  if (isHighway(reading, 'traffic_signals')) rule.signal = true;
  const measured = reading.tags.has('maxheight') || reading.tags.has('maxheight:physical');
  // A bar of unknown height keeps trucks out of a car park. Over a motorway it is a gauge that legal trucks clear.
  const obstacle: Obstacle =
    reading.text('barrier') === 'height_restrictor' && !measured
      ? { rule: { ...rule, truck: SHUT }, onMainRoad: rule }
      : { rule };
  if ([...car, ...truck].some(({ value }) => value.access === 'destination')) {
    return { ...obstacle, endsOnly: { car: replace(car, 'no'), truck: replace(truck, 'no') } };
  }
  return rule.signal || !closedToNone(obstacle.rule) ? obstacle : undefined;
}

/** The rule of a road that leads to or from a node which serves only the ends of a trip. */
export function beside(road: Rule, endsOnly: Record<Profile, Permission>): Rule {
  const termsOf = (profile: Profile): Terms => {
    const { access, timed, clauses = [], ...rest } = road[profile];
    const own: Permission = [{ when: [], value: { access, timed } }];
    for (const { when, access, timed } of clauses) if (access) own.push({ when, value: { access, timed } });
    const node = endsOnly[profile].map(({ when, value }) => ({
      when,
      value: value.timed && staysOpen(road.highway) ? { ...value, access: 'yes' as const } : value,
    }));
    const speeds = [{ when: [], ...rest }, ...clauses].flatMap(({ when, speedKmh }) =>
      speedKmh ? [{ when, value: speedKmh }] : [],
    );
    return { ...toTerms(strictest([own, node]), speeds), ...(rest.toll && { toll: true }) };
  };
  return { ...road, car: termsOf('car'), truck: termsOf('truck') };
}
