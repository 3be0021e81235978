/** Random fleets ask one at a time, and every offer is taken. The plan checker then judges each platoon. */
import { expect, test } from 'vitest';
import { packPlan, unpackPlan } from '../../src/dispatch/packed-plan.ts';
import { PlatoonError } from '../../src/errors.ts';
import { LAYERS } from '../../src/planning/describe/document.ts';
import { Applicant } from '../../src/planning/offers/applicant.ts';
import { courseOf, pathOf } from '../../src/planning/offers/course.ts';
import { Platoon } from '../../src/planning/offers/platoon.ts';
import { metricSpecs } from '../../src/planning/problem/settings.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Path } from '../../src/routing/path.ts';
import { Router } from '../../src/routing/router.ts';
import { planFaults } from '../support/check-plan.ts';
import { drawRoads } from '../support/draw.ts';
import { randomFleet } from '../support/random-fleet.ts';
import { EVERYTHING, randomNetwork } from '../support/random-network.ts';

const FLEET = { vehicles: 14, midEdge: true, mixed: true, windows: true, deadlines: true, detourLimits: true };
const promised = ({ properties: { depart_at, arrive_at }, points }) => ({ depart_at, arrive_at, points });
const meet = (some, others) =>
  some.some((a) => others.some((b) => a.place === b.place && a.fromS <= b.untilS + 1 && b.fromS <= a.untilS + 1));

function apply(scene, request) {
  try {
    return new Applicant(scene, request);
  } catch (error) {
    if (error instanceof PlatoonError) return null;
    throw error;
  }
}

test.for([
  ['short trips', 2000, { breaks: true }],
  ['trips of many hours', 120_000, { tripS: 60_000 }],
] as const)('with %s, platoons are sound, the index finds them, and no promise changes', async ([, spacingM, more]) => {
  let [joins, crowds] = [0, 0];
  for (let seed = 0; seed < 25; seed++) {
    const { roads } = randomNetwork(seed, { ...EVERYTHING, spacingM });
    const router = new Router(await compileMap(roads));
    const scene = { router, options: { mapName: 'random', layers: LAYERS }, nowS: 0 };
    const { vehicles, cost } = randomFleet(seed, roads, { ...FLEET, ...more });
    const held = [];
    for (const vehicle of vehicles.filter(({ depart_earliest }) => depart_earliest)) {
      const applicant = apply(scene, { vehicle, cost });
      if (!applicant) continue;
      const open = held.filter(({ crew: [{ request }] }) => {
        return request.vehicle.profile === vehicle.profile && request.vehicle.platoon !== false;
      });
      const best = applicant.bestTerms(JSON.parse(JSON.stringify(open.map(({ crew }) => crew))));
      if (!best) {
        held.push({ crew: [applicant.booking], passages: applicant.passages(), routes: [] });
        continue;
      }
      const host = open[best.index];
      expect(meet(applicant.passages(), host.passages), `seed ${seed}`).toBe(true);
      const platoon = Platoon.joined(scene, host.crew, best.terms);
      const { plan, crew } = platoon;
      expect(unpackPlan(packPlan(plan), LAYERS)).toEqual(plan);
      const routes = plan.routes.map(promised);
      expect(routes.slice(0, host.routes.length)).toEqual(host.routes);
      expect(crew.map((_, index) => promised(platoon.planApart(index).routes[0]))).toEqual(routes);
      const request = { cost, master: crew[0].request.vehicle.id, vehicles: crew.map((each) => each.request.vehicle) };
      expect(planFaults(router.network, request, plan), `seed ${seed}`).toEqual([]);
      if (crew.length > 2) {
        const rest = Platoon.remaining(scene, crew.toSpliced(1, 1));
        expect(rest.plan.routes.map(promised)).toEqual(routes.toSpliced(1, 1));
        crowds++;
      }
      Object.assign(host, { crew, routes, passages: platoon.passages() });
      joins++;
    }
  }
  expect([joins > 20, crowds > 2], `${joins} joins, ${crowds} crowds`).toEqual([true, true]);
});

test('a course is found again among renumbered edges, but not once a road or a turn of it has changed', async () => {
  const [spec] = metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0] }] });
  const draw = async (top, ...rest) => {
    const drawing = drawRoads(`x${top}\n\n\na---b---c\n    |\n    d`, ...rest);
    return { ...drawing, metric: new Router(await compileMap(drawing.roads)).metric(spec) };
  };
  const { metric, roads, letters } = await draw('-y');
  const edge = (name) => [...roads.edgeTo.keys()].find((e) => letters(new Path(metric, [e], 0, 1).points()) === name);
  const course = courseOf(new Path(metric, [edge('ab'), edge('bc')], 0, 1));
  // Databases hold marks, so they may never change.
  expect(course.marks).toMatchInlineSnapshot(`"NV9P5nZgb0k="`);
  const found = async (...args) => {
    const path = pathOf((await draw(...args)).metric, course);
    return path && letters(path.points());
  };
  expect(await found('-y-z-w', { yz: { name: 'New Road' } })).toBe('abc');
  expect(await found('-y', { bc: { access: 'no' } })).toBeNull();
  expect(await found('-y', { bc: { maxspeed: '20' } })).toBeNull();
  expect(await found('-y', {}, { restrictions: { abc: 'no_straight_on' } })).toBeNull();
});

test("a warning that several trips bring stands once in their platoon's plan", async () => {
  const { roads, at } = drawRoads('a---b---c', {}, { scaleM: 2000 });
  const scene = { router: new Router(await compileMap(roads)), options: { mapName: 'line' }, nowS: 0 };
  const [master, member] = ['a', 'b'].map((id) => {
    const vehicle = { id, from: at(id), to: at('c'), depart_earliest: '2027-03-01T06:00Z' };
    return new Applicant(scene, { vehicle, cases: ['D'] });
  });
  const { plan } = Platoon.joined(scene, [master.booking], member.bestTerms([[master.booking]]).terms);
  expect(plan.summary.warnings.map(({ code }) => code)).toEqual(['case_d_unused']);
});
