import { describe, expect, test } from 'vitest';
import { passage, type Rule } from '../../../src/osm/rule.ts';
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
  ['access=private', 'ddd'],
  ['highway=track | access=private', 'nnn'],
  ['access=emergency_access', 'nnn'],
  ['access=permissive', 'yyy'],
  ['access=unknown', 'yyy'],
  ['access=no | motor_vehicle=yes', 'yyy'],
  ['access=yes | vehicle=no', 'nnn'],
  ['vehicle=no | motorcar=yes', 'ynn'],
  ['motor_vehicle=no | hgv=designated', 'nyy'],
  ['motorcar=no', 'nnn'],
  ['motorcar=no | hgv=yes', 'nyy'],
  ['motorcar=no | hgv:conditional=yes @ (weight<16)', 'nyn'],
  ['motorcar=destination', 'ddd'],
  ['motorcar=no | hgv=delivery', 'ndd'],
  ['motor_vehicle=yes | motorcar=private', 'ddd'],
  ['motor_vehicle=no | motorcar=destination', 'dnn'],
  ['motorcar:backward=no', 'yyy nnn'],
  ['access:hgv=no', 'ynn'],
  ['access:motorcar=no', 'nnn'],
  ['access=no | access:motor_vehicle=yes', 'yyy'],
  ['access=share_taxi', 'nnn'],
  ['goods=no', 'ynn'],
  ['goods=no | hgv=yes', 'yyy'],
  ['vehicle=no | goods=yes', 'nnn'],
  ['hov=designated', 'nnn'],
  ['hov=yes', 'yyy'],
  ['hov=designated | hgv=yes', 'nyy'],
  ['hov=designated | toll=yes | toll:hov=no', 'ynn'],
  ['hov:lanes=designated|designated', 'nnn'],
  ['hov:lanes=designated|yes', 'yyy'],
  ['trailer=no', 'yyn'],
  ['trailer=designated', 'yyy'],
  ['hgv:trailer=destination', 'yyd'],
  ['trailer:lanes=no|', 'yyy'],
  ['access:N3=destination', 'yyd'],
  ['access:N2=no', 'ynn'],
  ['access:N2=no | access:N3=yes', 'yny'],
  ['hgv:12t=no', 'yyn'],
  ['hgv:lanes=no|no', 'ynn'],
  ['hgv:lanes=no|yes', 'yyy'],
  ['hgv:lanes=no|', 'yyy'],
  ['hgv:lanes=no|destination', 'ydd'],
  ['hgv:lanes:backward=no|no', 'yyy ynn'],
  ['motor_vehicle:lanes=no|no', 'nnn'],
  ['motor_vehicle:lanes=no|no | hgv=yes', 'nyy'],
  ['access:lanes=variable|no', 'yyy'],
  ['hgv:lanes:conditional=no|no @ (weight>7.5)', 'yyn'],
  ['hgv:lanes:conditional=no|yes @ (weight>7.5)', 'yyy'],
  ['hgv:lanes:conditional=no @ (maxweight>7.5)|yes', 'yyy'],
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
  ['route=ferry | motor_vehicle=yes | motorcar=no', 'nnn'],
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
  ['highway=secondary | maxheight=below_default', 'ynn'],
  ['maxheight=350', 'yyn'],
  ['maxheight=450', 'yyy'],
  ['maxheight=3m50', 'yyn'],
  ['maxheight=2 mt', 'ynn'],
  ['maxheight:legal=3.5', 'yyn'],
  ['maxheight:lanes=3.5|3.8', 'yyn'],
  ['maxheight:lanes=3.5|4.2', 'yyy'],
  ['maxheight:lanes=3.5|', 'yyy'],
  ['maxweight=3500', 'ynn'],
  ['maxweight=10 tons', 'yyn'],
  ['hgv:maxweight=12', 'yyn'],
  ['maxweight:hgv_articulated=5', 'yyn'],
  ['maxweight=12 | hgv:12t=destination', 'yyd'],
  ['maxweight=5 | hgv:conditional=destination @ (weight > 5)', 'ydd'],
  ['maxweight=12 | hgv:conditional=destination @ (weight > 5)', 'ydn'],
  ['maxweight=12 | maxweight:destination=none', 'yyd'],
  ['maxweight:hgv=7.5 @ snow', 'yyD'],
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
  ['highway=motorway | maxspeed:trailer=60', [120, 90, 60]],
  ['highway=motorway | maxspeed=70 mph', [112.65408, 112.65408, 112.65408]],
  ['highway=motorway | maxspeed=70 mph | maxspeed:hgv=65 mph', [112.65408, 104.60736, 104.60736]],
  ['highway=trunk | maxspeed=70 | zone:traffic=FR:urban', [70, 50, 50]],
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
  ['toll:N2=yes', [false, true]],
  ['toll:N2=yes | toll:N3=no', [false, false]],
  ['toll=yes | toll:motorcar=no', [false, true]],
  ['toll:backward=yes', [false, false]],
])('%s charges a car and a truck: %j', (tags, pays) => {
  const rule = road(tags).forward;
  expect([rule?.car, rule?.truck].map((terms) => Boolean(rule?.toll || terms?.toll))).toEqual(pays);
});

test('a toll may go by category', () => {
  const rule = road('toll:N2=no | toll:N3=yes').forward;
  expect([CAR, VAN, TRUCK].map((body) => Boolean(rule && passage(rule, body).toll))).toEqual([false, false, true]);
});

test.each<[string, string, number[]]>([
  ['de', 'highway=motorway', [120, 80, 80]],
  ['de', 'highway=motorway | maxspeed=130', [120, 80, 80]],
  ['de', 'highway=motorway | maxspeed:hgv=90', [120, 90, 90]],
  ['de', 'highway=trunk', [90, 80, 60]],
  ['de', 'highway=trunk | motorroad=yes', [90, 80, 80]],
  ['de', 'highway=motorway | zone:traffic=FR:motorway', [120, 90, 90]],
  ['it', 'highway=motorway', [120, 90, 80]],
  ['fr', 'highway=motorway', [120, 90, 90]],
  ['fr', 'highway=trunk', [80, 80, 80]],
  ['fr', 'highway=trunk | oneway=yes', [90, 80, 80]],
  ['no', 'highway=motorway', [110, 80, 80]],
  ['gb', 'highway=motorway | maxspeed=70 mph', [112.65408, 112.65408, 96.56064]],
  ['us-nc', 'highway=motorway', [120, 120, 120]],
  ['us-ca', 'highway=motorway | maxspeed=70 mph', [112.65408, 88.51392, 88.51392]],
])('in %s, %s is driven at %j', (country, tags, speeds) => {
  const { forward } = readWay(reading(tags), country) as Road;
  expect([CAR, VAN, TRUCK].map((body) => forward && passage(forward, body).speedKmh)).toEqual(speeds);
});

// For each vehicle: "-" for no doubt, "?" for one that is warned of, and "!" for one that is worth a way round.
const DOUBTS = [
  ['maxheight=low', '-!!'],
  ['maxheight=0', '-!!'],
  ['maxheight=below_default', '-!!'],
  ['maxheight=4.5', '---'],
  ['maxweight=40 tons', '--!'],
  ['maxweight=50000', '--!'],
  ['access=fine_gravel', '!!!'],
  ['access=fine_gravel | hgv=yes', '!--'],
  ['hgv:conditional=no', '-!!'],
  ['hgv:conditional=no @ (weight>heavy)', '-!!'],
  ['oneway=yes;no', '???'],
  ['maxspeed=35 mpg', '---'],
  ['hgv=discouraged', '-!!'],
  ['hgv=unsuitable', '-!!'],
  ['4wd_only=yes', '!!!'],
  ['4wd_only=no', '---'],
  ['ice_road=yes', '!!!'],
  ['ford=yes', '-!!'],
  ['ford=no', '---'],
  ['smoothness=horrible', '-!!'],
  ['smoothness=bad', '---'],
  ['tracktype=grade5', '-!!'],
  ['surface=sand', '-!!'],
  ['width=2.4', '--!'],
  ['est_width=2', '-!!'],
  ['width=3', '---'],
  ['highway=motorway | maxheight=below_default', '-??'],
  ['highway=trunk_link | maxheight=low', '-??'],
  ['highway=motorway | maxheight=350', '--?'],
  ['highway=motorway | hgv=discouraged', '-!!'],
];

test.each(DOUBTS)('%s is in doubt for %s', (tags, expected) => {
  const rule = road(tags).forward as Rule;
  const passages = [CAR, VAN, TRUCK].map((body) => passage(rule, body));
  expect(passages.map(({ doubt, shunned }) => (shunned ? '!' : doubt ? '?' : '-')).join('')).toBe(expected);
  expect(verdicts(rule)).toBe('yyy');
  for (const { doubt } of passages.filter((each) => each.doubt)) expect(tags.split(' | ')).toContain(doubt);
});

test.each(['maxheight=low', 'maxspeed=35 mpg', 'oneway=yes;no', 'access=fine_gravel', 'hgv:conditional=no'])(
  '%s is noted as unreadable',
  (tag) => {
    const tags = withClass(tag);
    readWay(tags);
    expect([...tags.unreadable]).toEqual([tag.split('=')[0]]);
  },
);

// For a truck whose trip lies wholly within the hours, wholly outside them, and partly within.
test.each([
  ['hgv:conditional=no @ (Su)', 'nyD'],
  ['highway=motorway | hgv:conditional=no @ (Su)', 'nyY'],
  ['hgv:conditional=destination @ (Su)', 'dyD'],
  ['hgv=no | hgv:conditional=yes @ (Su)', 'ynn'],
  ['access=no | access:conditional=delivery @ (Su)', 'dnn'],
  ['maxweight:conditional=7.5 @ (Su)', 'nyD'],
  ['maxweight=7.5 | maxweight:conditional=none @ (destination AND Su)', 'dnn'],
  ['hgv:conditional=no @ (Su AND snow)', 'DyD'],
  ['hgv:conditional=no @ (Su AND weight>44)', 'yyy'],
  ['hgv:conditional=no @ (Su) | maxheight=3', 'nnn'],
  ['oneway:conditional=-1 @ (Su)', 'nyn'],
])('%s: %s', (tags, expected) => {
  const bodies = [{ su: true }, { su: false }, {}].map((times) => ({ ...TRUCK, times }));
  expect(verdicts(road(tags).forward, bodies)).toBe(expected);
});

test('the builder passes on every key that the tables read', () => {
  for (const [tags] of [...ACCESS, ...ONE_WAY, ...LIMITS, ...CONDITIONS, ...SPEEDS, ...DOUBTS]) {
    const { roads } = drawRoads('a-b c-d', { ab: Object.fromEntries(withClass(tags).tags) });
    const edges = [...roads.edgeRule.keys()].filter((edge) => roads.segmentWayId[roads.edgeSegment[edge]] === 1);
    const built = [0, 1].map(
      (reversed) => roads.rules[roads.edgeRule[edges.find((e) => roads.edgeReversed[e] === reversed) ?? -1]],
    );
    expect(built, tags).toEqual([road(tags).forward, road(tags).backward]);
  }
});
