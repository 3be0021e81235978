import { afterEach, expect, test, vi } from 'vitest';
import { drawn } from './planners.ts';

const map = await drawn('a---b');
afterEach(() => vi.useRealTimers());

async function leave(timezone: string, time: string, latest = time) {
  const plan = await map.plan([{ trip: 'ab', depart_earliest: time, depart_latest: latest }], { timezone });
  const told = plan.summary.warnings.filter(({ code }) => code === 'clock_change').map(({ message }) => message);
  return { at: plan.route('ab').depart_at, told };
}

test.for([
  ['Europe/Berlin', '2027-10-31T02:30', '2027-10-31T02:30:00+02:00', /twice/],
  ['Europe/Berlin', '2027-10-31T02:00', '2027-10-31T02:00:00+02:00', /twice/],
  ['Europe/Berlin', '2027-03-28T02:30', '2027-03-28T03:30:00+02:00', /skip/],
  ['America/New_York', '2027-11-07T01:15', '2027-11-07T01:15:00-04:00', /twice/],
  ['America/New_York', '2027-03-14T02:00', '2027-03-14T03:00:00-04:00', /skip/],
  ['Australia/Lord_Howe', '2027-04-04T01:45', '2027-04-04T01:45:00+11:00', /twice/],
  ['America/Santiago', '2027-04-03T23:30', '2027-04-03T23:30:00-03:00', /twice/],
] as const)('in %s, %s is %s in any season, with a warning', async ([zone, time, at, word]) => {
  for (const today of ['2027-01-15', '2027-07-15']) {
    vi.useFakeTimers({ now: new Date(today), toFake: ['Date'] });
    expect(await leave(zone, time)).toEqual({ at, told: [expect.stringMatching(word)] });
  }
});

test.for(['2027-10-31T01:59', '2027-10-31T03:00', '2027-03-28T03:00', '2027-10-31T02:30+01:00'])(
  '%s has one meaning in Berlin',
  async (time) => {
    expect((await leave('Europe/Berlin', time)).told).toEqual([]);
  },
);

test('a window that the skipped hour turns inside out is refused for that reason', async () => {
  await expect(leave('Europe/Berlin', '2027-03-28T02:30', '2027-03-28T03:10')).rejects.toThrow(/clocks skip.*03:30/);
});
