/** A plan as a planner's workbook: the summary, a row for each vehicle, the platoons, the events and the warnings. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Feature, Notice, PlanDocument, Properties, Summary } from '../../planning/describe/document.ts';
import { groupBy } from '../drivers/itinerary.ts';
import { ownColumns, ownValue } from '../plan/own-columns.ts';
import { wallMs } from '../plan/plan-clock.ts';
import type { Selection } from '../plan/plan-formats.ts';
import { REASON_WORDS } from '../plan/plan-words.ts';
import { featuresOf, type LeftOut, leftOutOf, noticesOf, pointsOf } from '../plan/selection.ts';
import { type Cell, type Look, type Table, writeXlsx } from './xlsx.ts';

type Column<Row> = [heading: string, width: number, cell: (row: Row) => Cell];

const DAY_S = 86_400;
const DAYS_BEFORE_1970 = 25_569;
const [ID, WORDS, TIME, NUMBER] = [18, 36, 20, 11];

/** To six places, which hides the noise of a subtraction. */
const shown = (look: Look, value: number | null | undefined): Cell =>
  typeof value === 'number' ? { value: Math.round(1e6 * value) / 1e6, look } : null;
const km = (metres: number): Cell => shown('tenths', metres / 1000);
const minutes = (seconds: number | null): Cell => shown('whole', seconds ? seconds / 60 : seconds);

/** A cell has no zone, so it has the plan's wall clock. In a plan with no times, it is the time since the first departure. */
function time(timeS: number, timeAt: string | null): Cell {
  if (timeAt === null) return { value: Math.round(timeS) / DAY_S, look: 'span' };
  return { value: DAYS_BEFORE_1970 + wallMs(timeAt) / 1000 / DAY_S, look: 'time' };
}

function table<Row>(name: string, columns: Column<Row>[], rows: readonly Row[]): Table {
  return {
    name,
    columns: columns.map(([heading, width]) => ({ heading, width })),
    rowCount: rows.length,
    row: (index) => columns.map(([, , cell]) => cell(rows[index])),
  };
}

const cost = ({ cost_unit }: Summary, value: number): Cell => shown(cost_unit === 'm' ? 'whole' : 'hundredths', value);

function summaryTable(summary: Summary, { vehicle }: Selection): Table {
  const { cost_unit: unit, start } = summary;
  const rows: [string, Cell | undefined][] = [
    ['Vehicles', summary.vehicles + summary.unroutable.length],
    ['Vehicles with no route', summary.unroutable.length],
    ['Vehicles in a platoon', summary.in_platoon],
    ['Platoons', summary.platoons],
    [`Cost (${unit})`, cost(summary, summary.cost)],
    [`Cost alone (${unit})`, cost(summary, summary.solo_cost)],
    [`Saving (${unit})`, cost(summary, summary.solo_cost - summary.cost)],
    ['Saving (%)', shown('hundredths', summary.saving_pct)],
    ['No plan saves more than (%)', shown('hundredths', summary.saving_bound_pct)],
    ['Expected saving with delays (%)', shown('hundredths', summary.expected_saving_pct)],
    ['One day in ten saves less than (%)', shown('hundredths', summary.expected_saving_p10_pct)],
    ['One day in ten saves more than (%)', shown('hundredths', summary.expected_saving_p90_pct)],
    ['Fuel (L)', shown('tenths', summary.fuel_l)],
    ['Fuel alone (L)', shown('tenths', summary.solo_fuel_l)],
    ['Fuel saved (L)', shown('tenths', summary.solo_fuel_l - summary.fuel_l)],
    ['Fuel saved (%)', shown('hundredths', summary.fuel_saving_pct)],
    ['CO2 saved (kg)', shown('tenths', summary.co2_saved_kg)],
    ['First departure', start ? time(0, start) : 'No vehicle gave a time, so times count from the first departure'],
    ['Time zone', start && (summary.settings.timezone as string | null)],
    ['Costs', unit === 'm' ? 'In metres of driving. The preset "money" gives them in a currency' : null],
    ['Search', summary.time_limited ? 'Cut short by its time limit' : null],
    ['The other sheets show only', vehicle],
    ['Map', summary.map],
    ['Roads', summary.attribution],
    ['Saved as plan', summary.id],
  ];
  const columns: Column<(typeof rows)[number]>[] = [
    ['The whole fleet', WORDS, ([label]) => label],
    ['Value', TIME, ([, value]) => value ?? null],
  ];
  return table(
    'Summary',
    columns,
    rows.filter(([, value]) => (value ?? null) !== null),
  );
}

function vehiclesTable(document: PlanDocument, selection: Selection): Table {
  const { summary, routes = [] } = document;
  const unit = summary.cost_unit;
  type Row = Feature<'routes'> | LeftOut;
  const of =
    (cell: (route: Properties<'routes'>, feature: Feature<'routes'>) => Cell, missing?: (notice: Notice) => Cell) =>
    (row: Row): Cell =>
      'properties' in row ? cell(row.properties, row) : (missing?.(row) ?? null);
  const ends: Column<Row>[] = [
    ['From', ID, of((_, { ends }) => ends?.from ?? null)],
    ['To', ID, of((_, { ends }) => ends?.to ?? null)],
  ];
  const columns: Column<Row>[] = [
    [
      'Vehicle',
      ID,
      of(
        (route) => route.vehicle,
        (notice) => notice.vehicle,
      ),
    ],
    ...(routes.some(({ ends }) => ends?.from || ends?.to) ? ends : []),
    ['Departure', TIME, of((route) => time(route.depart_s, route.depart_at))],
    ['Arrival', TIME, of((route) => time(route.arrive_s, route.arrive_at))],
    [
      'Role',
      NUMBER,
      of(
        (route) => route.role,
        () => 'no route',
      ),
    ],
    ['Partners', WORDS, of((route) => route.partners)],
    ['Distance (km)', NUMBER, of((route) => km(route.distance_m))],
    ['In a platoon (km)', NUMBER, of((route) => km(route.platoon_distance_m))],
    ['Detour (km)', NUMBER, of((route) => km(route.distance_m - route.solo_distance_m))],
    ['Waiting (min)', NUMBER, of((route) => minutes(route.wait_s))],
    ['Fuel (L)', NUMBER, of((route) => shown('tenths', route.fuel_l))],
    ['Fuel saved (L)', NUMBER, of((route) => shown('hundredths', route.solo_fuel_l - route.fuel_l))],
    [`Cost alone (${unit})`, NUMBER, of((route) => cost(summary, route.solo_cost))],
    [`Cost (${unit})`, NUMBER, of((route) => cost(summary, route.cost))],
    [`Settled cost (${unit})`, NUMBER, of((route) => cost(summary, route.settled_cost))],
    [`Saving (${unit})`, NUMBER, of((route) => cost(summary, route.saving))],
    [
      'Why alone, or no route',
      WORDS,
      of(
        ({ reason }) => reason && REASON_WORDS[reason],
        ({ message }) => message,
      ),
    ],
  ];
  for (const { key, name } of ownColumns(
    [...routes, ...leftOutOf(document)],
    columns.map(([heading]) => heading),
  )) {
    columns.push([name, ID, (row) => ownValue(row, key)]);
  }
  const rows = [...featuresOf(document, 'routes', selection), ...leftOutOf(document, selection)];
  return table('Vehicles', columns, rows);
}

function platoonsTable({ legs = [] }: PlanDocument, { vehicle }: Selection): Table {
  type Leg = Properties<'legs'>;
  const idsOf = (some: Leg[]): string[] => [...new Set(some.map((leg) => leg.vehicle))];
  const platoons = [
    ...groupBy(
      legs.map(({ properties }) => properties),
      (leg) => leg.platoon,
    ),
  ]
    .filter(([, all]) => vehicle === undefined || all.some((leg) => leg.vehicle === vehicle))
    .sort(([a], [b]) => a - b)
    .map(([number, all]) => {
      all.sort((a, b) => a.start_s - b.start_s);
      const led = all.filter(({ mode }) => mode === 'lead');
      return { number, all, led, last: all.reduce((a, b) => (b.end_s > a.end_s ? b : a)) };
    });
  const columns: Column<(typeof platoons)[number]>[] = [
    ['Platoon', NUMBER, ({ number }) => number],
    ['Master', ID, ({ led }) => idsOf(led).join(', ')],
    ['Members', WORDS, ({ all }) => idsOf(all.filter(({ mode }) => mode === 'follow')).join(', ')],
    ['Forms', TIME, ({ all }) => time(all[0].start_s, all[0].start_at)],
    ['Ends', TIME, ({ last }) => time(last.end_s, last.end_at)],
    ['Distance (km)', NUMBER, ({ led }) => km(led.reduce((sum, leg) => sum + leg.distance_m, 0))],
    ['Most vehicles at once', NUMBER, ({ all }) => all.reduce((most, { size }) => Math.max(most, size), 0)],
  ];
  return table('Platoons', columns, platoons);
}

function eventsTable(document: PlanDocument, selection: Selection): Table {
  const events = featuresOf(document, 'events', selection);
  const columns: Column<Properties<'events'>>[] = [
    ['Vehicle', ID, (event) => event.vehicle],
    ['Time', TIME, (event) => time(event.time_s, event.time_at)],
    ['Event', NUMBER, (event) => event.kind],
    ['Platoon', NUMBER, (event) => event.platoon],
    ['Master', ID, (event) => event.master],
    ['Lasts (min)', NUMBER, (event) => minutes(event.duration_s || null)],
    ['Place', WORDS, (event) => event.place_name ?? event.place],
    ['Road', WORDS, (event) => event.road],
  ];
  const plain = table(
    'Events',
    columns,
    events.map(({ properties }) => properties),
  );
  if (selection.geometry === 'none') return plain;
  const position = (event: Feature): Cell[] => {
    const [lon, lat] = pointsOf(event, selection) ?? [];
    return [lat, lon].map((units) => ({ value: units / UNITS_PER_DEGREE, look: 'degrees' }));
  };
  return {
    ...plain,
    columns: [...plain.columns, ...['Latitude', 'Longitude'].map((heading) => ({ heading, width: NUMBER }))],
    row: (index) => [...plain.row(index), ...position(events[index])],
  };
}

const WARNING_COLUMNS: Column<Notice>[] = [
  ['Vehicle', ID, ({ vehicle }) => vehicle],
  ['Code', TIME, ({ code }) => code],
  ['Warning', 100, ({ message }) => message],
];

export function planWorkbook(document: PlanDocument, selection: Selection): Iterable<Uint8Array> {
  const warnings = noticesOf(document.summary.warnings, selection);
  return writeXlsx([
    summaryTable(document.summary, selection),
    vehiclesTable(document, selection),
    platoonsTable(document, selection),
    eventsTable(document, selection),
    ...(warnings.length > 0 ? [table('Warnings', WARNING_COLUMNS, warnings)] : []),
  ]);
}
