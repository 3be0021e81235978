import { describe, expect, test } from 'vitest';
import { clock, drawn, leaving, SIDE_ROADS, STRATEGIES } from './planners.ts';

/** A column is a minute. */
const MINUTES = { cost: { preset: 'paper', constant_speed_kmh: 60 } } as const;
const sideRoads = await drawn(SIDE_ROADS);

describe.for(STRATEGIES)('under %s', (strategy) => {
  const settings = { ...MINUTES, strategy };
  // The master passes b after 4 minutes, and the member gets there in 2.
  const pair = (master: object, member: object) =>
    sideRoads.plan(
      [
        { trip: 'ad', ...master },
        { trip: 'ef', ...member },
      ],
      settings,
    );

  test('with no times, the member leaves so as to meet its master', async () => {
    const plan = await pair({}, {});
    expect(plan.summary.start).toBeNull();
    expect(plan.route('ef')).toMatchObject({ depart_s: expect.closeTo(120, 1), depart_at: null });
    expect(plan.events('merge')).toMatchObject([{ time_s: expect.closeTo(240, 1) }]);
  });

  test('both leave as early as lets them meet', async () => {
    const plan = await pair(leaving('06:00', '07:00'), leaving('06:30', '08:00'));
    expect([plan.summary.start, plan.route('ef').depart_at]).toEqual([clock('06:28'), clock('06:30')]);
  });

  test('a vehicle with no times leaves whenever suits the platoon, even first', async () => {
    const plan = await pair({}, leaving('06:00'));
    expect(plan.route('ad').depart_at).toBe(clock('05:58'));
  });

  test('windows that miss by a second do not meet, since nobody waits on the road', async () => {
    expect((await pair(leaving('06:00'), leaving('05:00', '06:02:01'))).summary.platoons).toBe(1);
    expect((await pair(leaving('06:00'), leaving('05:00', '06:01:59'))).route('ef').reason).toBe('times');
  });

  test('depart_earliest alone is a window of an hour', async () => {
    const from = { depart_earliest: clock('06:00') };
    expect((await pair(from, leaving('07:01:59'))).summary.platoons).toBe(1);
    expect((await pair(from, leaving('07:02:01'))).summary.platoons).toBe(0);
  });

  test("the master's deadline narrows its window", async () => {
    const by = (time: string) => ({ ...leaving('06:00', '07:00'), arrive_by: clock(time) });
    expect((await pair(by('06:40:01'), leaving('06:30'))).summary.platoons).toBe(1);
    expect((await pair(by('06:39:59'), leaving('06:30'))).summary.platoons).toBe(0);
  });

  test('a vehicle with only a deadline keeps it', async () => {
    const { arrive_at } = (await sideRoads.plan([{ trip: 'ad', arrive_by: clock('09:00') }], settings)).route('ad');
    expect(Date.parse(`${arrive_at}`)).toBeLessThanOrEqual(Date.parse(clock('09:00')));
  });

  test('one that cannot keep its deadline alone is an error that names it', async () => {
    const late = { trip: 'ad', depart_earliest: clock('06:00'), arrive_by: clock('06:11:59') };
    const error = await sideRoads.refusal(['ef', late], settings);
    expect(error).toMatchObject({ code: 'cannot_arrive_in_time', faults: [{ vehicle: 'ad' }] });
  });
});

describe('when the cheapest join does not fit, the next cheapest is taken', async () => {
  const map = await drawn(String.raw`
    a-----b-c---------d-e-----f
          |/           \|
          g             h`);
  // Following is so cheap that the member goes out of its way to merge at b and split at e.
  const cost = { ...MINUTES.cost, weights: { distance: 0, time: 0 }, xi: 0 };
  const legs = async (member: object) =>
    (
      await map.plan(
        [
          { trip: 'af', ...leaving('06:00') },
          { trip: 'gh', ...member },
        ],
        { cost, master: 'af' },
      )
    ).legs('gh');

  test.for([
    ['with no limit', {}, 'solo gb, follow bcde, solo eh'],
    ['too late for the first merge', leaving('06:04:30', '07:00'), 'solo gc, follow cde, solo eh'],
    ['due before the last split allows', { arrive_by: clock('06:21:30') }, 'solo gb, follow bcd, solo dh'],
    ['allowed no detour', { max_detour_pct: 0 }, 'solo gc, follow cd, solo dh'],
  ] as const)('%s', async ([, member, expected]) => {
    expect(await legs(member)).toBe(expected);
  });
});

test("under longest, the greater gain is admitted first and narrows the master's window", async () => {
  const vehicles = [
    { trip: 'ad', ...leaving('06:00', '08:00') },
    { trip: 'bc', ...leaving('06:10') },
    { trip: 'af', ...leaving('07:00') },
  ];
  const plan = await sideRoads.plan(vehicles, { ...MINUTES, strategy: 'longest' });
  expect([plan.route('af').role, plan.route('bc').reason]).toEqual(['member', 'times']);
});

test('a window that ends before it begins is refused', async () => {
  const error = await sideRoads.refusal([{ trip: 'ad', ...leaving('07:00', '06:00') }]);
  expect(error).toMatchObject({ code: 'invalid_request', message: expect.stringContaining('depart_latest') });
});

describe('time zones', () => {
  test.for([
    ['2027-03-01T06:00:00', undefined, '2027-03-01T06:00:00', '2027-03-01T06:12:00'],
    ['2027-03-01T06:00:00-05:00', undefined, '2027-03-01T06:00:00-05:00', '2027-03-01T06:12:00-05:00'],
    ['2027-07-01T06:00:00', 'Europe/Rome', '2027-07-01T06:00:00+02:00', '2027-07-01T06:12:00+02:00'],
    ['2027-03-01T23:50:00Z', 'Asia/Kolkata', '2027-03-02T05:20:00+05:30', '2027-03-02T05:32:00+05:30'],
    ['2027-03-28T01:55:00', 'Europe/Rome', '2027-03-28T01:55:00+01:00', '2027-03-28T03:07:00+02:00'],
    ['2027-10-31T00:55:00Z', 'Europe/Rome', '2027-10-31T02:55:00+02:00', '2027-10-31T02:07:00+01:00'],
  ] as const)('leaving at %s in %s', async ([depart_earliest, timezone, depart_at, arrive_at]) => {
    const plan = await sideRoads.plan([{ trip: 'ad', depart_earliest }], { ...MINUTES, timezone });
    expect(plan.route('ad')).toMatchObject({ depart_at, arrive_at });
  });

  test('the offset of the earliest time reads and writes the others', async () => {
    const vehicles = [
      { trip: 'ad', depart_earliest: '2027-03-01T06:30:00+01:00' },
      { trip: 'da', depart_earliest: '2027-03-01T07:00:00+02:00' },
      { trip: 'eb', depart_earliest: '2027-03-01T09:00:00' },
    ];
    const plan = await sideRoads.plan(vehicles, MINUTES);
    expect(vehicles.map(({ trip }) => plan.route(trip).depart_at?.slice(11))).toEqual([
      '07:30:00+02:00',
      '07:00:00+02:00',
      '09:00:00+02:00',
    ]);
  });
});
