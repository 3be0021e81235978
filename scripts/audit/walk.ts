/** Lays a route's geometry on the file's ways, and judges each step and each turn. */
import { ask, classesOf, type Driver, ENDS, type Grade, gradePlace, gradeStep, isHazard, OPEN, SHUT } from './law.ts';
import { type Sign, type Step, type Survey, spot } from './survey.ts';

interface Point {
  x: number;
  y: number;
}

/** A restriction as the steps that it speaks of, each as "way from to". */
interface Manoeuvre {
  sign: Sign;
  moves: string[];
  exit: Pick<Step, 'street' | 'along'>;
}

const moveOf = ({ street, from, to }: Step): string => `${street.id} ${from.id} ${to.id}`;

/** The route's ends are rounded to whole units, so they may lie this far off their way. */
const SLACK = 1.5;

function liesOn({ from, to }: Step, { x, y }: Point): boolean {
  const away = (end: Point): number => Math.hypot(end.x - x, end.y - y);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const off = Math.abs((to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x)) / length;
  return off <= SLACK && Math.max(away(from), away(to)) <= length + SLACK;
}

/** Only a relation whose ways meet end to end, as the OSM wiki asks, has a plain meaning. */
function manoeuvresOf(sign: Sign, { streets }: Survey): Manoeuvre[] {
  const named = (role: string): number[] => sign.roles.filter((member) => member.role === role).map(({ ref }) => ref);
  const byNode = sign.roles.some(({ role, type }) => role === 'via' && type === 'node');
  /** The way's nodes, going away from `node`, if just one of its ends is there. */
  const leaving = (way: number, node: number): number[] | undefined => {
    const refs = streets.get(way)?.refs ?? [];
    if ((refs[0] === node) === (refs.at(-1) === node)) return undefined;
    return refs[0] === node ? refs : refs.toReversed();
  };
  const several = named('from').length * named('to').length > 1 && !/no_e(ntry|xit)/.test(sign.tag.restriction ?? '');
  if (several || (byNode && named('via').length > 1) || named('via').length === 0) return [];
  return named('from').flatMap((from) => {
    const refs = streets.get(from)?.refs ?? [];
    return (byNode ? named('via') : [refs[0], refs[refs.length - 1]]).flatMap((start) => {
      const behind = leaving(from, start);
      if (!behind) return [];
      const moves = [`${from} ${behind[1]} ${start}`];
      let node = start;
      for (const left = new Set(byNode ? [] : named('via')); left.size > 0; ) {
        const way = [...left].find((via) => leaving(via, node));
        if (way === undefined) return [];
        left.delete(way);
        for (const next of leaving(way, node)?.slice(1) ?? []) {
          moves.push(`${way} ${node} ${next}`);
          node = next;
        }
      }
      return named('to').flatMap((to) => {
        const [street, ahead] = [streets.get(to), leaving(to, node)];
        if (!street || !ahead) return [];
        return {
          sign,
          moves: [...moves, `${to} ${node} ${ahead[1]}`],
          exit: { street, along: street.refs[0] === node },
        };
      });
    });
  });
}

/** Whether the relation tells this driver "no" or "only". */
function orderTo(driver: Driver, sign: Sign, kind: 'no' | 'only'): boolean {
  const classes = classesOf(driver);
  if (!['restriction', ...classes.map((mode) => `restriction:${mode}`)].includes(sign.tag.type ?? '')) return false;
  if (sign.tag.except?.split(/ *; */).some((mode) => classes.includes(mode))) return false;
  const keys = [...classes.map((mode) => `restriction:${mode}`), 'restriction'];
  const judge = (value: string): Grade => (value.startsWith(`${kind}_`) && !value.endsWith('_on_red') ? SHUT : OPEN);
  return ask(sign, driver, keys, judge, { otherwise: OPEN, atTimes: SHUT }) !== OPEN;
}

const LARGEST_ENCLAVE_M = 20_000;
const TINY = { height_m: 0, width_m: 0, length_m: 0, weight_t: 0, axle_load_t: 0, hazmat: false };

export class Walker {
  private readonly byFirstMove = new Map<string, Manoeuvre[]>();

  /** The ways that restrictions begin on. */
  private readonly signed = new Set<number>();

  constructor(private readonly map: Survey) {
    for (const manoeuvre of map.signs.flatMap((sign) => manoeuvresOf(sign, map))) {
      const [first] = manoeuvre.moves;
      this.signed.add(Number.parseInt(first, 10));
      this.byFirstMove.set(first, [...(this.byFirstMove.get(first) ?? []), manoeuvre]);
    }
  }

  /** Each thing that the driver may not do on this line of longitudes and latitudes, in ten-millionths of a degree. */
  faults(line: Int32Array, driver: Driver, isWarnedOfDoubt = true): string[] {
    const points = Array.from({ length: line.length / 2 }, (_, at) => ({
      x: line[2 * at],
      y: line[2 * at + 1],
    })).filter((point, at, all) => at === 0 || spot(point) !== spot(all[at - 1]));
    // Ways may lie on top of each other, so each step of the line has a choice of them: those that serve it best.
    const choices: Step[][] = [];
    const grades: Grade[] = [];
    const faults: string[] = [];
    for (let at = 0; at + 1 < points.length; at++) {
      const steps = this.stepsBetween(points[at], points[at + 1], at === 0, at + 2 === points.length);
      if (steps.length === 0) return [`leaves the roads at ${points[at].x} ${points[at].y}`];
      const graded = steps.map((step) => gradeStep(step, driver));
      const best = Math.min(...graded) as Grade;
      choices.push(steps.filter((_, index) => graded[index] === best));
      grades.push(best);
      if (best === SHUT) faults.push(`drives on way ${steps[0].street.id}`);
      if (
        !isWarnedOfDoubt &&
        steps[0].street !== choices[at - 1]?.[0].street &&
        steps.every(({ street }) => isHazard(street, driver))
      ) {
        faults.push(`is not warned of way ${steps[0].street.id}`);
      }
    }
    this.spreadGates(choices, grades, driver);
    this.markEnclaves(choices, grades, driver);
    const [firstOpen, lastOpen] = [grades.indexOf(OPEN), grades.lastIndexOf(OPEN)];
    const through = (at: number): boolean => firstOpen >= 0 && firstOpen < at && at < lastOpen;
    choices.forEach(([step], at) => {
      if (grades[at] === ENDS && through(at)) faults.push(`cuts through way ${step.street.id}`);
      const next = choices[at + 1]?.[0];
      if (!next) return;
      const grade = gradePlace(step.to, step.street, driver);
      if (!this.meet(choices[at], choices[at + 1]))
        faults.push(`jumps from node ${step.to.id} to node ${next.from.id}`);
      else if (choices[at].length === 1 && choices[at + 1].every(({ to }) => to === step.from)) {
        const onward = this.stepsFrom(step.to).filter((exit) => exit.from === step.to && exit.to !== step.from);
        if (grade !== SHUT && onward.some((exit) => gradeStep(exit, driver) !== SHUT)) {
          faults.push(`turns round at node ${step.to.id}`);
        }
      } else if (grade === SHUT && next.to !== step.from) faults.push(`passes node ${step.to.id}`);
      faults.push(...this.brokenSigns(choices, at, driver));
    });
    return [...new Set(faults)];
  }

  /** A node for destination traffic speaks for the road on both sides of it, as far as the next junction. */
  private spreadGates(choices: Step[][], grades: Grade[], driver: Driver): void {
    const runsOn = (at: number): boolean => {
      const [{ street, to }] = choices[at];
      return this.stepsFrom(to).every((exit) => exit.street === street || gradeStep(exit, driver) === SHUT);
    };
    choices.slice(0, -1).forEach(([{ to, street }], at) => {
      if (gradePlace(to, street, driver) !== ENDS) return;
      let [first, last] = [at, at + 1];
      while (first > 0 && runsOn(first - 1)) first--;
      while (last + 1 < choices.length && runsOn(last)) last++;
      grades.fill(ENDS, first, last + 1);
    });
  }

  /** A few plain streets that no plain street leads to count as destination roads. */
  private markEnclaves(choices: Step[][], grades: Grade[], driver: Driver): void {
    const runs = grades.flatMap((grade, at) => (grade === OPEN && grades[at - 1] !== OPEN ? [at] : []));
    if (runs.length < 2) return;
    const starts = runs.map((at) => choices[at][0]);
    runs.forEach((at, run) => {
      const { from, to, street } = starts[run];
      const reached = new Set([from, to].filter((place) => gradePlace(place, street, driver) === OPEN));
      let metres = 0;
      for (const place of reached) {
        if (metres > LARGEST_ENCLAVE_M) return;
        for (const step of this.stepsFrom(place)) {
          const grade = Math.min(gradeStep(step, driver), gradeStep({ ...step, along: !step.along }, driver));
          if (step.from !== place || reached.has(step.to) || grade !== OPEN) continue;
          if (gradePlace(step.to, step.street, driver) !== OPEN) continue;
          reached.add(step.to);
          metres += 0.0111 * Math.hypot((step.to.x - place.x) * Math.cos(place.y * 1.745e-9), step.to.y - place.y);
        }
      }
      if (starts.some((other, index) => index !== run && reached.has(other.to))) return;
      for (let step = at; grades[step] === OPEN; step++) grades[step] = ENDS;
    });
  }

  private stepsFrom(point: Point): Step[] {
    return this.map.steps.get(spot(point))?.filter(({ from }) => from.y === point.y) ?? [];
  }

  private stepsBetween(a: Point, b: Point, first: boolean, last: boolean): Step[] {
    const exact = this.stepsFrom(a).filter(({ to }) => spot(to) === spot(b));
    if (exact.length > 0 || (!first && !last)) return exact;
    if (!first) return this.stepsFrom(a).filter((step) => liesOn(step, b));
    const into = this.stepsFrom(b).map(({ street, from, to, along }) => ({
      street,
      from: to,
      to: from,
      along: !along,
    }));
    if (!last) return into.filter((step) => liesOn(step, a));
    const forwards = ({ from, to }: Step): boolean => (to.x - from.x) * (b.x - a.x) + (to.y - from.y) * (b.y - a.y) > 0;
    return [...this.map.steps.values()].flat().filter((step) => liesOn(step, a) && liesOn(step, b) && forwards(step));
  }

  /** At one node, or at two in one place that a way joins. */
  private meet(before: Step[], after: Step[]): boolean {
    return before.some(({ to }) =>
      after.some(({ from }) => from === to || this.stepsFrom(to).some((link) => link.from === to && link.to === from)),
    );
  }

  private brokenSigns(choices: Step[][], at: number, driver: Driver): string[] {
    if (choices[at].length > 1 || !this.signed.has(choices[at][0].street.id)) return [];
    return (this.byFirstMove.get(moveOf(choices[at][0])) ?? []).flatMap(({ sign, moves, exit }, _, rivals) => {
      const driven = choices.slice(at, at + moves.length).map((steps) => steps.map(moveOf));
      const follows = (path: string[]): boolean => driven.every((options, index) => options.includes(path[index]));
      const banned =
        driven.length === moves.length && follows(moves) && driven.every((options) => options.length === 1);
      // An order to take a road that nobody may take is a mistake in the map. Two orders are a choice.
      const possible =
        (['car', 'truck'] as const).some((profile) => gradeStep(exit, { profile, ...TINY }) !== SHUT) &&
        !Object.values(exit.street.tag).includes('private');
      const obeyed = rivals.some((rival) => orderTo(driver, rival.sign, 'only') && follows(rival.moves));
      const broken = (banned && orderTo(driver, sign, 'no')) || (possible && !obeyed && orderTo(driver, sign, 'only'));
      return broken ? [`breaks restriction ${sign.id}`] : [];
    });
  }
}
