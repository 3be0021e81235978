/**
 * The best timetable of one truck along one road, beside partners whose times are fixed. It tries every choice of company
 * on each link and of halt at each place. Time that it must lose to meet a partner is lost by leaving later, as far as
 * the window allows, and then at its last halt: no other way is cheaper, or more lawful within one day.
 */
import type { Driver } from './brute-force-driver.ts';
import { Tachograph } from './check-plan-hours.ts';

export interface Line {
  driver: Driver;
  /** For each link: its time, and what a pair saves by sharing it. */
  links: { timeS: number; saving: number }[];
  /** For the node before each link. */
  hasPlace: boolean[];
  /** When each partner enters each link, or NaN where it does not drive. */
  partners: number[][];
  earliestS: number;
  latestS: number;
  deadlineS: number;
}

interface Timetable {
  departS: number;
  standingS: number;
  saving: number;
}

const STANDS_S = [0, 900, 1800, 2700];

/** Every lawful timetable worth trying. */
function timetablesOf(line: Line) {
  const { driver, links, hasPlace, partners } = line;
  const { pullOffS, meet } = driver.model;
  const found: Timetable[] = [];
  type Halts = (number | undefined)[];

  const finish = (departS: number, halts: Halts, saving: number) => {
    const card = new Tachograph(driver);
    let standingS = 0;
    for (const [at, { timeS }] of links.entries()) {
      const standsS = halts[at];
      if (standsS !== undefined && (card.record('pull off', pullOffS) || card.record('idle', standsS))) return;
      standingS += standsS === undefined ? 0 : pullOffS + standsS;
      if (card.record('drive', timeS)) return;
    }
    found.push({ departS, standingS, saving });
  };

  /** `lastHalt` is the latest since it last had company; `behind` the partner on the link before. */
  type State = {
    at: number;
    nowS: number;
    departS: number;
    isFixed: boolean;
    halts: Halts;
    lastHalt: number;
    behind: number;
    saving: number;
  };
  const drive = (state: State) => {
    const { at, nowS, departS, isFixed, halts, lastHalt, behind, saving } = state;
    const { timeS, saving: shared } = links[at];
    arrive({ ...state, at: at + 1, nowS: nowS + timeS, behind: -1 });
    for (const [partner, entersS] of partners.entries()) {
      const loseS = entersS[at] - nowS;
      const laterS = isFixed ? 0 : Math.max(0, Math.min(loseS, line.latestS - departS));
      const waitS = loseS - laterS;
      const someoneStood = at === 0 || lastHalt === at || Number.isNaN(entersS[at - 1]);
      if (!(loseS > -1e-6) || (waitS > 1e-6 && lastHalt < 0)) continue;
      if (meet === 'places' && behind !== partner && !someoneStood) continue;
      arrive({
        at: at + 1,
        nowS: entersS[at] + timeS,
        departS: departS + laterS,
        isFixed: true,
        halts: halts.map((standsS, node) => (node === lastHalt ? Number(standsS) + Math.max(0, waitS) : standsS)),
        lastHalt: -1,
        behind: partner,
        saving: saving + shared,
      });
    }
  };
  const arrive = (state: State): void => {
    const { at, nowS, halts } = state;
    if (nowS > line.deadlineS) return;
    if (at === links.length) {
      finish(state.departS, halts, state.saving);
      return;
    }
    drive(state);
    for (const standsS of hasPlace[at] ? STANDS_S : []) {
      drive({ ...state, nowS: nowS + pullOffS + standsS, halts: halts.with(at, standsS), lastHalt: at });
    }
  };
  const halts = links.map(() => undefined);
  arrive({
    at: 0,
    nowS: line.earliestS,
    departS: line.earliestS,
    isFixed: false,
    halts,
    lastHalt: -1,
    behind: -1,
    saving: 0,
  });
  return found;
}

/** The least standing alone, and the most that the fleet can save. Null if the truck must halt on the road, or rest. */
export function timetableByBruteForce(line: Line) {
  const { perSecond, model } = line.driver;
  const standingS = Math.min(...timetablesOf({ ...line, partners: [] }).map((alone) => alone.standingS));
  if (standingS === Infinity) return null;
  const perLateS = (model.prices?.late_start_hour ?? 0) / 3600;
  const saving = timetablesOf(line).reduce((most, joint) => {
    const paid = perSecond * (joint.standingS - standingS) + perLateS * (joint.departS - line.earliestS);
    return Math.max(most, joint.saving - paid);
  }, 0);
  return { standingS, saving };
}
