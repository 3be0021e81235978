import { expect, test } from 'vitest';
import { courseOf, pathOf } from '../../src/dispatch/bookings/course.ts';
import { metricSpecs } from '../../src/planning/problem/settings.ts';
import { compileMap } from '../../src/routing/compiled-map.ts';
import { Path } from '../../src/routing/path.ts';
import { Router } from '../../src/routing/router.ts';
import { drawRoads } from '../support/draw.ts';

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
