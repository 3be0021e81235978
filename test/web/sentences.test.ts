import { expect, test } from 'vitest';
import { readPlan } from '../../src/web/model/plan.ts';
import { spanFrom } from '../../src/web/text/clock.ts';
import { describeHalt, describeRole, timetableOf } from '../../src/web/text/sentences.ts';
import { money } from '../../src/web/text/words.ts';

const HOUR_S = 3600;
const feature = (properties) => ({
  properties,
  geometry: {
    coordinates: [
      [0, 0],
      [1, 0],
    ],
  },
});

/** "me" drives the stretches in turn, at 60 km/h: each is a partner, whether it follows or leads that one, and km. */
function planOf(stretches, events = []) {
  let timeS = 0;
  const legs = stretches.flatMap(([partner, mode, km], stretch) => {
    const leg = { kind: 'leg', stretch, distance_m: 1000 * km, speed_kmh: 60, start_s: timeS, end_s: timeS + 60 * km };
    timeS = leg.end_s + (events.find(({ time_s }) => time_s === leg.end_s)?.duration_s ?? 0);
    return [
      { ...leg, vehicle: 'me', mode },
      { ...leg, vehicle: partner, mode: mode === 'lead' ? 'follow' : 'lead' },
    ];
  });
  const route = { kind: 'route', vehicle: 'me', role: 'member', depart_s: 0, arrive_s: timeS };
  const features = [route, ...legs, ...events.map((event) => ({ vehicle: 'me', ...event }))].map(feature);
  const plan = readPlan({ summary: { start: '2027-03-01T06:00:00', settings: {} }, features });
  return [plan, plan.journeys.get('me')];
}

test('each leader is credited with the distance behind it alone', () => {
  const mixed = [
    ['A', 'follow', 50],
    ['B', 'follow', 120],
    ['C', 'lead', 30],
    ['A', 'follow', 40],
  ];
  expect(describeRole(...planOf(mixed))).toBe('Follows B for 120 km, A for 90.0 km · Leads for 30.0 km');
  const many = ['A', 'B', 'C', 'D'].map((leader, index) => [leader, 'follow', 100 * (index + 1)]);
  expect(describeRole(...planOf(many))).toBe('Follows D for 400 km, C for 300 km, 2 others for 300 km');
});

test('a timetable has the legs and the halts in order', () => {
  const halt = { kind: 'break', time_s: HOUR_S, duration_s: 2820, place: 'p', place_name: 'Brembo' };
  const [plan, journey] = planOf(
    [
      ['A', 'follow', 60],
      ['B', 'lead', 30],
    ],
    [halt],
  );
  const lines = timetableOf(plan, journey, 'Milano', 'Verona').map(
    ({ timeS, text }) => `${plan.moment(timeS)} ${text}`,
  );
  expect(lines).toEqual([
    '06:00 Leaves Milano',
    '06:00 Follows A',
    '07:00 Break of 47 min at Brembo',
    '07:47 Leads B',
    '08:17 Arrives at Verona',
  ]);
});

test.each([
  [{ kind: 'break', duration_s: 2700, place: null }, 'Break of 45 min, with no parking place known'],
  [{ kind: 'break', duration_s: 11 * HOUR_S, place: 'p' }, 'Rest of 11 h at a parking place'],
  [{ kind: 'wait', duration_s: 300, place: 'p', place_name: 'Depot' }, 'Wait of 5 min at Depot'],
  [{ kind: 'stop', duration_s: 0, place_name: 'Parma' }, 'Passes Parma'],
])('%o reads "%s"', (event, sentence) => expect(describeHalt(event)).toBe(sentence));

test('times follow a change of the clocks, and name the day once a plan passes midnight', () => {
  const night = spanFrom('2027-03-27T23:00:00+01:00', 5 * HOUR_S, 'Europe/Berlin');
  expect([0, 2, 3].map((hours) => night.moment(hours * HOUR_S))).toEqual(['Sat 23:00', 'Sun 01:00', 'Sun 03:00']);
  expect(night.day).toBe('Sat 27 Mar 2027');
  expect(spanFrom('2027-03-01T06:00:00-05:00', HOUR_S, '-05:00').moment(1800)).toBe('06:30');
  expect(spanFrom(null, HOUR_S, null).moment(1800)).toBe('30 min');
});

test('money has its sign before its symbol, and any currency may be named', () => {
  expect([money(-3.456, 'EUR'), money(12_345.6, 'USD'), money(7, 'zł')]).toEqual(['−€3.46', '$12,346', '7.00 zł']);
});
