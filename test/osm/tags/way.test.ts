import { describe, expect, test } from 'vitest';
import { passage } from '../../../src/osm/rule.ts';
import { type Road, readWay } from '../../../src/osm/tags/way.ts';
import { drawRoads } from '../../support/draw.ts';
import { CAR, reading, TRUCK, VAN, verdicts } from './tables.ts';

const withClass = (tags: string) => reading(/(highway|route)=/.test(tags) ? tags : `highway=primary | ${tags}`);
function road(tags: string): Partial<Road> {
  const read = readWay(withClass(tags));
  return typeof read === 'string' ? {} : read;
}

// Each verdict is for a car, a 7.5 t van and a 40 t truck; forward, then backward where that differs.
const ACCESS = [
  ['access=no', 'nnn'],
  ['access=private', 'nnn'],
  ['access=permissive', 'yyy'],
  ['access=unknown', 'yyy'],
  ['access=no | motor_vehicle=yes', 'yyy'],
  ['access=yes | vehicle=no', 'nnn'],
  ['vehicle=no | motorcar=yes', 'ynn'],
  ['motor_vehicle=no | hgv=designated', 'nyy'],
  ['motorcar=no', 'nyy'],
  ['motorcar=destination', 'dyy'],
  ['motorcar=no | hgv=delivery', 'ndd'],
  ['motor_vehicle=yes | motorcar=private', 'nyy'],
  ['motor_vehicle=no | motorcar=destination', 'dnn'],
  ['motorcar:backward=no', 'yyy nyy'],
  ['access:hgv=no', 'ynn'],
  ['access:motorcar=no', 'nyy'],
  ['access=no | access:motor_vehicle=yes', 'yyy'],
  ['access=share_taxi', 'nnn'],
  ['goods=no', 'yyy'],
  ['hov=designated', 'yyy'],
  ['hgv=no', 'ynn'],
  ['hgv= No ', 'ynn'],
  ['bicycle=no | foot=no', 'yyy'],
  ['access=destination', 'ddd'],
  ['hgv=delivery', 'ydd'],
  ['motor_vehicle=agricultural;forestry', 'nnn'],
  ['motor_vehicle=agricultural; destination', 'ddd'],
  ['motor_vehicle:backward=no', 'yyy nnn'],
  ['hgv:forward=no', 'ynn yyy'],
  ['access:forward=no | hgv=yes', 'nyy yyy'],
  ['hgv=no | hgv:backward=destination', 'ynn ydd'],
  ['hgv_articulated=no', 'yyn'],
  ['highway=track', 'nnn'],
  ['highway=track | access=yes', 'yyy'],
  ['highway=pedestrian | access=yes', 'nnn'],
  ['highway=pedestrian | motor_vehicle=delivery', 'ddd'],
  ['highway=service | service=emergency_access', 'nnn'],
  ['highway=service | service=driveway', 'yyy'],
  ['route=ferry | foot=yes | access=yes', 'nnn'],
  ['route=ferry | motorcar=yes', 'ynn'],
  ['route=ferry | motor_vehicle=yes | maxweight=12', 'yyn'],
  ['route=ferry | motorcar=yes | hgv=yes', 'yyy'],
  ['route=ferry | motor_vehicle=yes | motorcar=no', 'nyy'],
  ['route=ferry | ferry=primary', 'yyy'],
  ['route=ferry | ferry=tourist', 'nnn'],
];
const ONE_WAY = [
  ['oneway=yes', 'yyy nnn'],
  ['oneway=true', 'yyy nnn'],
  ['oneway=-1', 'nnn yyy'],
  ['oneway=reversible', 'nnn'],
  ['oneway=alternating', 'yyy'],
  ['oneway:hgv=yes', 'yyy ynn'],
  ['oneway=yes | oneway:hgv=no', 'yyy nyy'],
  ['oneway=yes | oneway:bicycle=no | oneway:bus=no', 'yyy nnn'],
  ['highway=motorway', 'yyy nnn'],
  ['highway=motorway | oneway=no', 'yyy'],
  ['highway=motorway | oneway=-1', 'nnn yyy'],
  ['highway=motorway_link', 'yyy'],
  ['highway=trunk', 'yyy'],
  ['junction=roundabout', 'yyy nnn'],
  ['junction=circular', 'yyy nnn'],
  ['junction=circular | oneway=no', 'yyy'],
  ['junction=roundabout | oneway=no', 'yyy'],
];
const LIMITS = [
  ['maxheight=3.99', 'yyn'],
  ['maxheight=4', 'yyy'],
  ['maxheight=4.5 | maxheight:physical=2.9', 'ynn'],
  ['maxheight=4.2;3.5', 'yyn'],
  ['maxheight=default', 'yyy'],
  ['maxheight=none', 'yyy'],
  ['maxheight=below_default', 'ynn'],
  ['maxheight:forward=3.5', 'yyn yyy'],
  ['maxwidth=2.5', 'yyn'],
  ['maxwidth=2.55', 'yyy'],
  ['maxlength=12', 'yyn'],
  ["maxlength=60'", 'yyy'],
  ['maxweight=7500 kg', 'yyn'],
  ['maxweight=45 st', 'yyy'],
  ['maxweight=44 st', 'yyn'],
  ['maxweightrating:hgv=3.5', 'ynn'],
  ['maxweight:bus=3.5', 'yyy'],
  ['maxaxleload=10', 'yyn'],
  ['maxaxleload=11.5', 'yyy'],
  ['hgv=designated | maxheight=3.5', 'yyn'],
  ['hgv=destination | maxheight=3.5', 'ydn'],
  ['hazmat=no', 'yyy'],
];
const CONDITIONS = [
  ['hgv:conditional=no @ (weight>7.5)', 'yyn'],
  ['hgv:conditional=no @ weight >= 7.5', 'ynn'],
  ['hgv:conditional=no @ (weight>3.5 AND length>20)', 'yyy'],
  ['hgv:conditional=no @ (height>5 OR length>12)', 'yyn'],
  ['hgv=no | hgv:conditional=yes @ (weight<16)', 'yyn'],
  ['hgv:conditional=no @ (weight>3.5); destination @ (weight>12)', 'ynd'],
  ["access:conditional=destination @ (length>48')", 'yyd'],
  ['maxweight=7.5 | maxweight:conditional=none @ destination', 'yyd'],
  ['maxweight=3.5 | maxweight:conditional=12 @ delivery', 'ydn'],
  ['maxweight=3.5 | maxweight:conditional=none @ destination | maxheight=3.5', 'ydn'],
  ['maxweight=7.5 | maxweight:conditional=none @ agricultural', 'yyn'],
  ['motor_vehicle:conditional=no @ (Mo-Fr 07:00-09:00; PH off)', 'DDD'],
  ['hgv:conditional=no @ (22:00-06:00 AND weight>7.5)', 'yyD'],
  ['maxweight:conditional=7.5 @ snow', 'yyD'],
  ['highway=trunk | hgv:conditional=no @ (22:00-06:00)', 'yYY'],
  ['motor_vehicle:conditional=no @ (07:00-09:00) | hgv=yes', 'Dyy'],
  ['motor_vehicle=no | motor_vehicle:conditional=yes @ (19:00-07:00)', 'nnn'],
  ['access:conditional=no @ 24/7', 'nnn'],
  ['access:conditional=no @ (2016 Apr 25 - 2016 Sep 26)', 'yyy'],
  ['access:conditional=no @ (2016 Apr 25 - 2099 Sep 26)', 'DDD'],
  ['access:conditional=no @ (2016 Apr+)', 'DDD'],
  ['oneway:conditional=yes @ (07:00-09:00)', 'yyy nnn'],
  ['oneway=yes | oneway:conditional=no @ (Su)', 'yyy nnn'],
];

describe.each(Object.entries({ ACCESS, ONE_WAY, LIMITS, CONDITIONS }))('%s', (_, table) => {
  test.each(table)('%s: %s', (tags, expected) => {
    const { forward, backward } = road(tags);
    expect([...new Set([verdicts(forward), verdicts(backward)])].join(' ')).toBe(expected);
  });
});

test.each([
  ['hazmat=no', 'n'],
  ['hazmat=designated', 'y'],
  ['hazmat=destination', 'd'],
  ['hazmat:E=no', 'n'],
  ['hazmat:water=permissive', 'y'],
  ['hazmat:adr_tunnel_cat=A', 'y'],
  ['hazmat:adr_tunnel_cat=C', 'n'],
  ['access:conditional=no @ (hazmat:E AND 05:00-23:00)', 'D'],
])('dangerous goods on %s: %s', (tags, expected) => {
  expect(verdicts(road(tags).forward, [{ ...TRUCK, hazmat: true }, TRUCK])).toBe(`${expected}y`);
});

test.each([
  ['highway=footway | motor_vehicle=yes', 'not_for_motor_vehicles'],
  ['highway=construction | construction=primary', 'under_construction'],
  ['construction=yes', 'under_construction'],
  ['highway=service | area=yes', 'area'],
  ['smoothness=impassable', 'impassable'],
  ['oneway=reversible', 'reversible'],
  ['route=ferry', 'no_access'],
  ['route=bus', 'not_for_motor_vehicles'],
])('%s is skipped as %s', (tags, reason) => {
  expect(readWay(withClass(tags))).toBe(reason);
});

const SPEEDS: [tags: string, speeds: number[]][] = [
  ['highway=motorway', [120, 90, 90]],
  ['highway=motorway | maxspeed=none', [120, 90, 90]],
  ['highway=motorway | maxspeed=signals', [120, 90, 90]],
  ['highway=motorway | maxspeed=100 | maxspeed:hgv=80', [100, 80, 80]],
  ['highway=motorway | maxspeed=60 | maxspeed:hgv=80', [60, 60, 60]],
  ['highway=motorway | maxspeed:hgv:conditional=60 @ (weight>7.5)', [120, 90, 60]],
  ['highway=motorway | maxspeed:conditional=60 @ (22:00-05:00)', [120, 90, 90]],
  ['highway=trunk', [90, 80, 80]],
  ['highway=residential | maxspeed=50', [25, 20, 20]],
  ['maxspeed=25 mph', [40.2336, 40.2336, 40.2336]],
  ['maxspeed=walk', [7, 7, 7]],
  ['maxspeed=DE:urban', [50, 50, 50]],
  ['maxspeed=DE:zone:30', [30, 30, 30]],
  ['maxspeed:type=IT:urban', [50, 50, 50]],
  ['maxspeed=65 | source:maxspeed=IT:urban', [65, 60, 60]],
  ['maxspeed=50; 40', [40, 40, 40]],
  ['maxspeed=50 | maxspeed:forward=30', [30, 30, 30]],
  ['maxspeed=50 | maxspeed:backward=30', [50, 50, 50]],
  ['maxspeed=0', [70, 60, 60]],
  ['surface=gravel', [25, 25, 25]],
  ['highway=motorway | maxspeed:hgv_articulated=60', [120, 90, 60]],
  ['highway=motorway | maxspeed=none | source:maxspeed=DE:motorway', [120, 80, 80]],
  ['highway=motorway | source:maxspeed=AT:motorway;sign', [120, 80, 80]],
  ['highway=motorway | maxspeed=IT:motorway', [120, 90, 80]],
  ['highway=motorway | zone:traffic=BE:motorway', [120, 90, 90]],
  ['highway=motorway | zone:traffic=NL:rural', [120, 80, 80]],
  ['highway=motorway | zone:traffic=FR:rural', [120, 90, 90]],
  ['highway=motorway | source:maxspeed=CZ:urban_motorway', [80, 80, 80]],
  ['highway=motorway | maxspeed:source=CH:motorway', [120, 80, 80]],
  ['highway=motorway | maxspeed=JP:motorway', [100, 80, 80]],
  ['highway=trunk | maxspeed=DE:rural', [90, 80, 60]],
  ['highway=trunk | maxspeed=100 | source:maxspeed=sign | zone:traffic=DE:rural', [90, 80, 60]],
  ['highway=trunk | zone:traffic=DE:rural | maxspeed:hgv=70', [90, 70, 70]],
  ['highway=trunk | zone:traffic=DE:rural | motorroad=yes', [90, 80, 80]],
  ['highway=trunk | source:maxspeed:forward=PL:rural', [90, 70, 70]],
  ['highway=trunk | maxspeed=IT:rural', [90, 80, 70]],
  ['highway=trunk | maxspeed=AT:rural', [90, 70, 70]],
  ['highway=trunk | maxspeed=LU:rural', [90, 80, 75]],
  ['highway=trunk | maxspeed=RS:rural', [80, 80, 70]],
  ['highway=trunk | maxspeed=NL:rural', [80, 80, 80]],
  ['highway=trunk | maxspeed=BE-VLG:rural', [70, 70, 70]],
  ['highway=trunk | maxspeed:type=NL:motorroad', [90, 80, 80]],
  ['highway=trunk | source:maxspeed=HU:trunk', [90, 70, 70]],
  ['highway=trunk | source:maxspeed=CZ:urban_trunk', [80, 80, 80]],
  ['maxspeed=RU:urban', [60, 60, 60]],
  ['maxspeed=BE-BRU:urban', [30, 30, 30]],
  ['zone:maxspeed=DE:30', [30, 30, 30]],
  ['maxspeed:type=CZ:zone_30', [30, 30, 30]],
  ['source:maxspeed=AT:urban30', [30, 30, 30]],
  ['source:maxspeed=PL:zone20', [20, 20, 20]],
  ['maxspeed=DE:living_street', [7, 7, 7]],
  ['maxspeed=RU:living_street', [20, 20, 20]],
];

test.each(SPEEDS)('%s is driven at %j', (tags, speeds) => {
  const rule = road(tags).forward;
  expect([CAR, VAN, TRUCK].map((body) => rule && passage(rule, body).speedKmh)).toEqual(speeds);
});

test.each([
  ['toll=yes', [true, true]],
  ['toll=no', [false, false]],
  ['toll=unknown', [false, false]],
  ['toll=no; n2=yes', [false, false]],
  ['toll:motorcar=1.50', [true, false]],
  ['toll:hgv=yes', [false, true]],
  ['toll:N3=yes', [false, true]],
  ['toll=yes | toll:motorcar=no', [false, true]],
  ['toll:backward=yes', [false, false]],
])('%s charges a car and a truck: %j', (tags, pays) => {
  const rule = road(tags).forward;
  expect([rule?.car, rule?.truck].map((terms) => Boolean(rule?.toll || terms?.toll))).toEqual(pays);
});

test.each([
  'maxheight=low',
  'maxheight=190',
  'maxweight=3 tons',
  'maxspeed=35 mpg',
  'oneway=yes;no',
  'access=fine_gravel',
  'hgv:conditional=no',
  'hgv:conditional=no @ (weight>heavy)',
])('%s is noted as unreadable, and changes nothing', (tag) => {
  const tags = withClass(tag);
  expect(readWay(tags)).toEqual(readWay(reading('highway=primary')));
  expect([...tags.unreadable]).toEqual([tag.split('=')[0]]);
});

test('the builder passes on every key that the tables read', () => {
  for (const [tags] of [...ACCESS, ...ONE_WAY, ...LIMITS, ...CONDITIONS, ...SPEEDS]) {
    const { roads } = drawRoads('a-b c-d', { ab: Object.fromEntries(withClass(tags).tags) });
    const edges = [...roads.edgeRule.keys()].filter((edge) => roads.segmentWayId[roads.edgeSegment[edge]] === 1);
    const built = [0, 1].map(
      (reversed) => roads.rules[roads.edgeRule[edges.find((e) => roads.edgeReversed[e] === reversed) ?? -1]],
    );
    expect(built, tags).toEqual([road(tags).forward, road(tags).backward]);
  }
});
