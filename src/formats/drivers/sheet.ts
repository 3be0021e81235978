/** One driver's sheet. */
import type { Point } from '../../network/geometry.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Feature, Notice, RoadRun, Summary } from '../../planning/describe/document.ts';
import { hasOffset, wallMs } from '../plan/plan-clock.ts';
import { clockTime, driveWords, duration, kilometres, REASON_WORDS, stepWords } from '../plan/plan-words.ts';
import { escapeMarkup } from '../text/markup.ts';
import { sizeClass } from './fit.ts';
import type { Step } from './itinerary.ts';
import { mainRoads, roadAt } from './main-roads.ts';
import { smallMap } from './small-map.ts';
import type { Trace } from './trace.ts';

export interface Sheet {
  route: Feature<'routes'>;
  steps: Step[];
  /** Null where no geometry is wanted. */
  trace: Trace | null;
  warnings: readonly Notice[];
  summary: Summary;
}

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
/** A step is named for the road that the vehicle is on a moment later, or before if it parts there. */
const MOMENT_S = 0.5;

function day(at: string): string {
  const date = new Date(wallMs(at));
  return `${WEEKDAYS[date.getUTCDay()]} ${Number(at.slice(8, 10))}${date.toUTCString().slice(7, 16)}`;
}

/** Latitude first, as a navigator takes it. */
function coordinates([lon, lat]: Point): string {
  const degrees = (units: number): string => (Math.abs(units) / UNITS_PER_DEGREE).toFixed(4);
  return `${degrees(lat)}°${lat < 0 ? 'S' : 'N'}\u00a0${degrees(lon)}°${lon < 0 ? 'W' : 'E'}`;
}

function roadOf({ kind, timeS, halt, joined }: Step, runs: readonly RoadRun[]): string | null {
  if (halt) return halt.properties.road?.replaceAll(';', '/') ?? null;
  return roadAt(runs, timeS + (kind === 'company' && joined.length === 0 ? -MOMENT_S : MOMENT_S));
}

interface Row {
  day: string | null;
  step: Step;
  what: string;
  where: string;
  next: string;
}

function rowsOf({ route, steps, trace }: Sheet, runs: readonly RoadRun[]): Row[] {
  return steps.map((step, index) => {
    const { timeAt, drive, halt, kind } = step;
    const before = steps[index - 1]?.timeAt;
    const position = trace?.positions[index];
    const end = kind === 'leave' ? route.ends?.from : kind === 'arrive' ? route.ends?.to : null;
    const next = drive ? driveWords(drive, route.properties.vehicle) : [];
    const leg = halt && drive?.legs[0].properties;
    if (leg) next.unshift(`Go on at ${clockTime(leg.start_s, leg.start_at)}`);
    return {
      day: timeAt && before && timeAt.slice(0, 10) !== before.slice(0, 10) ? day(timeAt) : null,
      step,
      what: stepWords(step).join('. '),
      where: [end, roadOf(step, runs), position && coordinates(position)].filter(Boolean).join(' · '),
      next: next.map((sentence) => `${sentence}.`).join(' '),
    };
  });
}

function rowHtml({ day, step, what, where, next }: Row, index: number): string {
  const time = clockTime(step.timeS, step.timeAt);
  return [
    day ? `<li class="day">${day}</li>` : '',
    `<li><small>${index + 1}</small><span><b>${time.slice(0, -3)}</b><small>${time.slice(-3)}</small></span>`,
    `<small>km ${kilometres(step.distanceM)}</small>`,
    `<p><b>${escapeMarkup(what)}</b> <small>${escapeMarkup(where)}</small> <span>${escapeMarkup(next)}</span></p></li>\n`,
  ].join('');
}

/** A label, what stands out, and the rest. */
function factsOf({ properties: route, ends }: Feature<'routes'>): [string, string, string][] {
  const { depart_s, depart_at, arrive_s, arrive_at, partners, reason } = route;
  const later = arrive_at && arrive_at.slice(0, 10) !== depart_at?.slice(0, 10) ? `on ${day(arrive_at)} ` : '';
  const alone = reason ? `Alone: ${REASON_WORDS[reason]}` : 'Alone';
  return [
    ['Leave at', clockTime(depart_s, depart_at), ends?.from ? `from ${ends.from}` : ''],
    ['Arrive at', clockTime(arrive_s, arrive_at).slice(0, -3), `${later}${ends?.to ? `at ${ends.to}` : ''}`],
    ['Trip', '', `${kilometres(route.distance_m)} km in ${duration(route.duration_s)}, planned for a ${route.profile}`],
    ['Company', '', partners ? `${kilometres(route.platoon_distance_m)} km with ${partners}` : alone],
  ];
}

function clockNote({ start, settings }: Summary): string {
  if (!start) return "Times count from the plan's first departure. ";
  if (!hasOffset(start)) return '';
  const zone = String(settings.timezone ?? start.slice(19));
  return `All times are ${/^[+-]/.test(zone) ? `UTC${zone}` : zone}. `;
}

export function sheetHtml(sheet: Sheet): string {
  const { route, trace, warnings, summary } = sheet;
  const { vehicle, depart_at } = route.properties;
  const runs = route.roads ?? [];
  const { roads, isWhole } = mainRoads(runs);
  const [facts, rows] = [factsOf(route), rowsOf(sheet, runs)];
  const own = Object.entries(route.extra ?? {}).filter(([, value]) => value !== null && value !== '');
  const ownText = own.map(([name, value]) => `${name}: ${value}`).join(' · ');
  const size = sizeClass({
    facts: facts.map(([, main, rest]) => `${main}${main} ${rest}`),
    wide: [
      ownText,
      roads.map(({ label }) => `${label} 00.0 km → `).join(''),
      ...warnings.map(({ message }) => message),
    ],
    steps: rows.flatMap(({ day, what, where, next }) => [...(day ? [[day]] : []), [`${what} ${where}`, next]]),
  });
  const roadList = roads.map(
    ({ label, lengthM }) => `${escapeMarkup(label)} <small>${kilometres(lengthM)}&nbsp;km</small>`,
  );
  const notes = `${clockNote(summary)}A speed is the mean up to the next step: signs and the law come first.`;
  return [
    `<article class="${size}">\n<header><h1>${escapeMarkup(vehicle)}</h1><p>${depart_at ? day(depart_at) : ''}</p></header>\n`,
    ownText && `<p><small>${escapeMarkup(ownText)}</small></p>\n`,
    '<div class="top"><dl>',
    ...facts.map(
      ([label, main, rest]) => `<dt>${label}</dt><dd>${main && `<b>${main}</b> `}${escapeMarkup(rest)}</dd>`,
    ),
    `</dl>${trace ? smallMap(trace, roads) : ''}</div>\n`,
    ...warnings.map(({ message }) => `<p class="warning">${escapeMarkup(message)}</p>\n`),
    roads.length > 0 ? `<h2>${isWhole ? 'Roads' : 'Main roads'}</h2><p>${roadList.join(' → ')}</p>\n` : '',
    `<h2>Timetable</h2><ol>\n${rows.map(rowHtml).join('')}</ol>\n`,
    `<footer>${escapeMarkup(`${notes} ${summary.attribution}${summary.id ? ` · Plan ${summary.id}` : ''}`)}</footer>\n</article>\n`,
  ].join('');
}
