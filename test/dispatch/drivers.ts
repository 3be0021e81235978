/** A map for trucks to meet on, and what their drivers do. */
import { expect, vi } from 'vitest';
import { drawRoads } from '../support/draw.ts';

/** Trips from the left to the right share b-c. The longest is a-e, then d-f, then g-c. At 80 km/h, b-c takes 30 min. */
export const drawPlain = (wayTags = {}, more = '') =>
  drawRoads(
    `
  a                         e
   \\                       /
    \\                     /
  g--b---------m---------c
    /                     \\
   d                       f
${more}`,
    wayTags,
    { scaleM: 2000, defaults: { highway: 'motorway', oneway: 'no', maxspeed: '130' } },
  );
export const plain = drawPlain();

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** The trip's own route in a plan. */
export const routeOf = (plan) => plan.features[0];

/** What must not change without the driver's consent. */
export function promised({ plan }) {
  const { geometry, properties } = routeOf(plan);
  return { geometry, depart_at: properties.depart_at, arrive_at: properties.arrive_at };
}

let days = 0;

/** Drivers on a day of their own, far ahead, so that they meet nobody from another test. */
export function drivers(server, day = new Date(Date.UTC(2200, 0, ++days)).toISOString().slice(0, 10)) {
  const time = (clock: string) => `${day}T${clock}:00+01:00`;
  const body = ([from, to]: string, vehicle = {}, settings = {}) => ({
    map: 'plain',
    ...settings,
    vehicle: { from: plain.at(from), to: plain.at(to), profile: 'truck', depart_earliest: time('06:00'), ...vehicle },
  });
  async function expecting(status: number, path: string, init = {}) {
    const answer = await server.call(path, init);
    expect(answer.status, answer.json?.detail).toBe(status);
    return answer.json;
  }
  const post = (ends: string, vehicle = {}, settings = {}) =>
    expecting(201, '/v1/trips', { body: body(ends, vehicle, settings) });
  const answer =
    (verb: string) =>
    ({ id, offer }, status = 200) =>
      expecting(status, `/v1/trips/${id}/${verb}`, { body: { offer: offer.id } });
  return {
    time,
    body,
    post,
    confirm: answer('confirm'),
    decline: answer('decline'),
    join: async (ends: string, vehicle = {}, settings = {}) => answer('confirm')(await post(ends, vehicle, settings)),
    get: ({ id }, query = '') => expecting(200, `/v1/trips/${id}${query}`),
    change: ({ id }, vehicle, status = 200) =>
      expecting(status, `/v1/trips/${id}`, { method: 'PATCH', body: { vehicle } }),
    report: ({ id }, at, ms: number, more = {}) =>
      expecting(200, `/v1/trips/${id}/position?layer=routes,legs,events`, {
        body: { at: typeof at === 'string' ? plain.at(at) : at, time: new Date(ms).toISOString(), ...more },
      }),
    list: async (query = '') => (await expecting(200, `/v1/trips?from=${day}T00:00Z&to=${day}T23:59Z&${query}`)).trips,
    cancel: ({ id }, status = 200) => expecting(status, `/v1/trips/${id}`, { method: 'DELETE' }),
    platoons: async () => (await expecting(200, `/v1/platoons?from=${day}T00:00Z&to=${day}T23:59Z`)).features,
  };
}

/** Gathers a stream's events until it is stopped, or ends. */
export async function listen(url: string, headers = {}, query = '') {
  const stop = new AbortController();
  const response = await fetch(`${url}/v1/events${query}`, { headers, signal: stop.signal });
  expect(response.headers.get('content-type')).toBe('text/event-stream');
  const heard = { text: '' };
  const read = async () => {
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) heard.text += text;
    return 'ended';
  };
  const events = () =>
    [...heard.text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => {
      expect(JSON.parse(data).id).toBe(Number(id));
      return JSON.parse(data);
    });
  const typesOf = ({ id }) => events().flatMap(({ trip, type }) => (trip === id ? type : []));
  return { heard, events, typesOf, ended: read().catch(() => 'cut'), stop: () => stop.abort() };
}
