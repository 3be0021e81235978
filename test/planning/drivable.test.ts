/** Each rule of a timetable, on a road where a column takes half an hour. A timetable shows who stands where, and when. */
import { describe, expect, test } from 'vitest';
import { clock, drawn, leaving, type Settings, truck } from './planners.ts';

const HOUR_S = 3600;
const STEADY = { constant_speed_kmh: 80 };
// The letters are at 0, 1, 2, 3, 4, 5, 6, 7, 8.5, 10, 12 and 20 hours.
const PICTURE = 'a-b-c-d-e-f-g-h--i--j---k---------------l';
const road = await drawn(PICTURE, {}, { scaleM: 40_000 });
type Road = typeof road;
type Vehicles = Parameters<Road['plan']>[0];
type Plan = Awaited<ReturnType<Road['plan']>>;

const placesAt = (letters: string, map: Road = road) => [...letters].map((id) => ({ id, at: map.at(id) }));
const steady = (settings: Settings = {}) => ({ pull_off_s: 0, ...settings, cost: { ...STEADY, ...settings.cost } });
const drive = (vehicles: Vehicles, settings?: Settings) => road.plan(vehicles, steady(settings));
const hours = (seconds: number | null) => Number((Number(seconds) / HOUR_S).toFixed(2));
const warnings = ({ summary }: Plan) => summary.warnings.map(({ code }) => code);

/** Such as `break e 4+0.75`: what, where, and from which hour for how many. */
function halts({ document }: Plan, id: string) {
  return document.events
    .map(({ properties }) => properties)
    .filter(({ vehicle, kind }) => vehicle === id && ['break', 'wait', 'stop'].includes(kind))
    .map((e) => `${e.kind} ${e.place ?? e.place_name ?? 'road'} ${hours(e.time_s)}+${hours(e.duration_s)}`);
}

describe('a break', () => {
  test('is taken at the last place before it falls due, and pulling off is no part of it', async () => {
    const plan = await drive([truck('ag')], { places: placesAt('bdef'), pull_off_s: 360 });
    expect([halts(plan, 'ag'), warnings(plan)]).toEqual([['break e 4+0.85'], []]);
  });

  test('falls on the road, with a warning, when no place is in reach', async () => {
    const plan = await drive([truck('ag')], { places: placesAt('f'), pull_off_s: 360 });
    expect([halts(plan, 'ag'), warnings(plan)]).toEqual([['break road 4.5+0.75'], ['no_parking_known']]);
  });

  test('falls on the road when only that meets the deadline', async () => {
    const vehicle = truck('ag', { ...leaving('06:00'), arrive_by: clock('12:46') });
    const plan = await drive([vehicle], { places: placesAt('e'), pull_off_s: 360 });
    expect([halts(plan, 'ag'), warnings(plan)]).toEqual([['break road 4.5+0.75'], ['no_parking_known']]);
  });

  test('falls on the road, unwarned, without use_places', async () => {
    const plan = await drive([truck('ag')], { places: placesAt('e'), use_places: false });
    expect([halts(plan, 'ag'), warnings(plan)]).toEqual([['break road 4.5+0.75'], []]);
  });

  test('is not taken across the central reservation', async () => {
    const dual = await drawn(
      'a-------b---c\nd-------e---f',
      { abc: { oneway: 'yes' }, fed: { oneway: 'yes' } },
      { scaleM: 100 },
    );
    const places = [{ id: 'south', at: dual.between('de', 0.9, -20) }];
    const tired = { driven_since_break_s: 4.5 * HOUR_S - 40, heading_deg: 90 };
    const plan = await dual.plan([truck('ac', tired), truck('fd', { ...tired, heading_deg: 270 })], steady({ places }));
    expect(
      plan
        .events('break')
        .map(({ vehicle, place }) => `${vehicle} ${place}`)
        .sort(),
    ).toEqual(['ac null', 'fd south']);
  });

  test('is taken early where that keeps company', async () => {
    const vehicles = [truck('ag', { id: 'fresh' }), truck('ag', { id: 'tired', driven_since_break_s: 2 * HOUR_S })];
    const plan = await drive(vehicles, { places: placesAt('bce') });
    expect([halts(plan, 'fresh'), halts(plan, 'tired')]).toEqual([['break c 2+0.75'], ['break c 2+0.75']]);
    expect(plan.route('fresh').platoon_distance_m).toBeCloseTo(480_000, 0);
  });
});

describe('hours', () => {
  test.for<[string, Settings['driving_rules'], string, object, string[]]>([
    ['since the break count', 'eu', 'ad', { driven_since_break_s: 3 * HOUR_S }, ['break road 1.5+0.75']],
    ['of the day count', 'eu', 'ad', { driven_today_s: 7 * HOUR_S }, ['break road 2+11']],
    ['on duty end at 13, so that the rest ends within 24', 'eu', 'ad', { on_duty_s: 12 * HOUR_S }, ['break road 1+11']],
    ['on duty turn a break into a rest', 'eu', 'ag', { on_duty_s: 8 * HOUR_S }, ['break road 4.5+11']],
    ['on duty end at 14 in the US', 'us', 'ad', { on_duty_s: 12 * HOUR_S }, ['break road 2+10']],
    ['of two drivers need no break, and a rest after 18', 'eu', 'al', { drivers: 2 }, ['break road 18+9']],
    ['of two drivers end at 21 on duty', 'eu', 'ak', { drivers: 2, on_duty_s: 10 * HOUR_S }, ['break road 11+9']],
    ['of a US team never end', 'us', 'al', { drivers: 2 }, []],
  ])('%s', async ([, driving_rules, trip, fields, expected]) => {
    expect(halts(await drive([truck(trip, fields)], { driving_rules }), trip)).toEqual(expected);
  });

  test('leaving late is no break', async () => {
    const plan = await drive([truck('ad', { ...leaving('06:00', '09:00'), driven_since_break_s: 3 * HOUR_S })]);
    expect(halts(plan, 'ad')).toEqual(['break road 1.5+0.75']);
  });

  test('a wait of 15 minutes leaves 30 of the break', async () => {
    const stops = [{ at: road.at('b'), name: 'Mill', earliest: clock('07:15:30') }];
    const plan = await drive([truck('ag', { ...leaving('06:00'), stops })], { places: placesAt('e') });
    expect(halts(plan, 'ag').slice(1)).toEqual(['stop Mill 1.26+0', 'break e 4.26+0.5']);
  });

  test.for([
    ['us', ['stop Mill 4+0.5']],
    ['eu', ['stop Mill 4+0.5', 'break Mill 4.5+0.75']],
  ] as const)('loading is a break in the US, and work in the EU: %s', async ([driving_rules, expected]) => {
    const vehicle = truck('bi', {
      stops: [{ at: road.at('f'), name: 'Mill', service_s: 1800 }],
      driven_since_break_s: 0.4 * HOUR_S,
    });
    const plan = await drive([{ ...vehicle, trip: driving_rules === 'us' ? 'bj' : 'bi', id: 'x' }], { driving_rules });
    expect(
      halts(plan, 'x')
        .map((halt) => halt.replace(/ [\d.]+\+/, ' '))
        .sort(),
    ).toEqual(expected.map((halt) => halt.replace(/ [\d.]+\+/, ' ')).sort());
  });

  test.for([
    ['eu', 53.1, 1, ['weekly_limit']],
    ['eu', 52.9, 1, []],
    ['eu', 54, 2, []],
    ['us', 56.9, 1, []],
    ['us', 57.1, 1, ['weekly_limit']],
  ] as const)(
    'the week under %s, with %d h driven by each of %d, warns %j',
    async ([driving_rules, weekH, drivers, expected]) => {
      const plan = await drive([truck('ad', { drivers, driven_week_s: weekH * HOUR_S })], { driving_rules });
      expect(warnings(plan)).toEqual(expected);
    },
  );
});

describe('a ferry', () => {
  // Four hours on either side of the water.
  const crossing = async (duration: string, fields = {}) => {
    const ferry = { highway: '', route: 'ferry', motor_vehicle: 'yes', duration };
    const map = await drawn(
      'a-------b-c-------d',
      { bc: ferry },
      { scaleM: 40_000, defaults: { highway: 'trunk', maxspeed: '100' } },
    );
    const plan = await map.plan([truck('ad', fields)]);
    return {
      halts: halts(plan, 'ad').map((halt) => halt.split('+')[1]),
      drivingH: hours(plan.route('ad').duration_s),
      plan,
    };
  };

  test('of 14 hours is never interrupted, and is the daily rest', async () => {
    expect((await crossing('14:00', { driven_today_s: 4 * HOUR_S })).halts).toEqual([]);
  });

  test('of an hour is a break, and one of 20 minutes the first part of one', async () => {
    expect((await crossing('01:00')).halts).toEqual([]);
    expect((await crossing('00:20')).halts).toEqual(['0.5']);
  });

  test('that would outlast the day is boarded after the rest', async () => {
    const { plan } = await crossing('08:00', { on_duty_s: 2 * HOUR_S });
    expect(plan.events('break').map(({ time_s, duration_s }) => [time_s < 5 * HOUR_S, hours(duration_s)])).toEqual([
      [true, 11],
    ]);
  });
});

describe('stops', () => {
  const mill = (fields = {}) => [{ at: road.at('b'), name: 'Mill', service_s: 1800, ...fields }];

  test('take their service and the pulling off', async () => {
    expect(halts(await drive([truck('ad', { stops: mill() })], { pull_off_s: 360 }), 'ad')).toEqual([
      'stop Mill 1+0.6',
    ]);
  });

  test('with no service and no times only bend the route', async () => {
    const map = await drawn('a-b-c\n|   |\nd-e-f');
    const plan = await map.plan([truck('ac', { stops: [{ at: map.at('e') }] })]);
    expect([plan.path('ac'), halts(plan, 'ac')]).toEqual(['adefc', []]);
  });

  test('are reached by leaving later, and then by waiting', async () => {
    const plan = await drive([
      truck('ad', { ...leaving('06:00', '06:30'), stops: mill({ earliest: clock('07:42') }) }),
    ]);
    expect(plan.route('ad').depart_at).toBe(clock('06:30'));
    expect(halts(plan, 'ad')).toEqual(['wait Mill 1+0.2', 'stop Mill 1.2+0.5']);
  });

  test.for([
    [{ stops: mill({ latest: clock('06:50') }) }, /"ad".*Mill.*10 min/],
    [{ stops: mill(), arrive_by: clock('09:10') }, /"ad".*arrive_by.*20 min|"ad".*20 min.*arrive_by/],
  ] as const)('that cannot be made say what fails, and by how much: %#', async ([fields, message]) => {
    const refusal = await road.refusal([truck('ad', { ...leaving('06:00'), ...fields } as object)], steady());
    expect([refusal.code, refusal.message]).toEqual(['cannot_arrive_in_time', expect.stringMatching(message)]);
  });
});

describe('meeting', () => {
  // `bd` passes b at 07:02, and `ad` would at 07:00. Following for 160 km is worth 12 minutes.
  const pair = (fields = {}) => [truck('ad', { ...leaving('06:00'), ...fields }), truck('bd', leaving('07:02'))];
  const trunk = drawn(
    PICTURE,
    {},
    { scaleM: 40_000, defaults: { highway: 'motorway', oneway: 'no', maxspeed: '130' } },
  );

  test('by waiting at a place, which is charged as time', async () => {
    const plan = await drive(pair(), { places: placesAt('b') });
    expect(halts(plan, 'ad')).toEqual(['wait b 1+0.03']);
    expect(plan.summary.solo_cost - plan.summary.cost).toBeCloseTo(0.14 * 160_000 - (120 * 110) / 3.6, 0);
  });

  test('not by waiting on the road', async () => {
    expect((await drive(pair())).summary.platoons).toBe(0);
  });

  test('by easing off, which claims no fuel', async () => {
    const plan = await (await trunk).plan(pair());
    expect([halts(plan, 'ad'), Math.round(plan.route('ad').wait_s)]).toEqual([[], 120]);
    expect(plan.summary.solo_fuel_l - plan.summary.fuel_l).toBeCloseTo(0.14 * 1.6 * 31, 3);
  });

  test('not by easing off below min_speed_kmh', async () => {
    expect((await (await trunk).plan(pair({ min_speed_kmh: 79 }))).summary.platoons).toBe(0);
  });

  test('under meet: "places", only where someone stands or sets out', async () => {
    const fork = await drawn('a-b-------c\n  |\n  d', {}, { scaleM: 20_000 });
    const shared = async (settings: Settings) =>
      (await fork.plan([truck('ac'), truck('dc')], steady(settings))).summary.platoons;
    expect(await shared({})).toBe(1);
    expect(await shared({ meet: 'places' })).toBe(0);
    expect(await shared({ meet: 'places', places: placesAt('b', fork), pull_off_s: 60 })).toBe(1);
  });
});

test('money is kilometres, hours, litres and a late start, at their prices', async () => {
  const prices = { currency: 'SEK', km: 2, hour: 300, fuel_l: 20, late_start_hour: 60 };
  const vehicles = [
    truck('ag', { id: 'x', ...leaving('06:00', '07:00') }),
    truck('ag', { id: 'y', ...leaving('06:30') }),
  ];
  const { summary, route } = await drive(vehicles, { cost: { preset: 'money', prices } });
  expect(summary.cost_unit).toBe('SEK');
  expect(route('x').solo_cost).toBeCloseTo(2 * 480 + 300 * 6.75 + 20 * 4.8 * 31, 1);
  expect(route('x').saving + route('y').saving).toBeCloseTo(0.14 * 20 * 4.8 * 31 - 60 * 0.5, 1);
});

describe('bans', async () => {
  // From the Netherlands into Germany, which begins between b and c. A letter takes half an hour.
  const border = await drawn('a-b-c-d-e-f', {}, { scaleM: 20_000, origin: [5.3, 51.4] });
  const at = (day: number, time: string) => `2027-03-0${day}T${time}:00+01:00`;
  const from = (day: number, time: string, latest = at(day, time)) => ({
    depart_earliest: at(day, time),
    depart_latest: latest,
  });
  const plan = (vehicle: Vehicles[0], settings?: Settings) => border.plan([vehicle], steady(settings));

  test('are warned of, with the country and the hours', async () => {
    const { summary } = await plan(truck('af', from(6, '23:00')));
    expect(summary.warnings).toEqual([
      {
        code: 'truck_ban',
        vehicle: 'af',
        message: expect.stringMatching(/Germany .* 7\.5 t.* 2027-03-07 00:00 to 22:00 \(Sunday\).*obey_bans/),
      },
    ]);
  });

  test.for<[string, Vehicles[0]]>([
    ['a truck that arrives in time', truck('af', from(6, '21:29'))],
    ['one that reaches the border as the ban ends', truck('af', from(7, '21:30'))],
    ['one that stays abroad', truck('ab', from(7, '12:00'))],
    ['a light one', truck('af', { ...from(7, '12:00'), weight_t: 7.5 })],
    ['a car', { trip: 'af', ...from(7, '12:00') }],
    ['a plan with no times', truck('af')],
  ])('spare %s', async ([, vehicle]) => expect(warnings(await plan(vehicle))).toEqual([]));

  test("read times with no zone as the country's own", async () => {
    const leavingAt = async (time: string) =>
      warnings(await plan(truck('df', { depart_earliest: `2027-03-06T${time}` })));
    expect([await leavingAt('22:55'), await leavingAt('23:05')]).toEqual([[], ['truck_ban']]);
  });

  test('are obeyed by leaving later', async () => {
    const later = await plan(truck('df', from(7, '12:00', at(8, '06:00'))), { obey_bans: true });
    expect([later.route('df').depart_at, halts(later, 'df'), warnings(later)]).toEqual([at(7, '22:00'), [], []]);
  });

  test('are obeyed by standing at a place', async () => {
    const stood = await plan(truck('cf', from(6, '23:15')), { obey_bans: true, places: placesAt('de', border) });
    expect([halts(stood, 'cf'), warnings(stood)]).toEqual([['break d 0.5+22.25'], []]);
  });

  test('refuse a truck whose window allows no start, and say why', async () => {
    const refusal = await border.refusal([truck('df', from(7, '12:00'))], steady({ obey_bans: true }));
    expect([refusal.code, refusal.message]).toEqual(['cannot_arrive_in_time', expect.stringMatching(/"df".*\bban\b/)]);
  });
});
