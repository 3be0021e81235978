/** Turns edited drafts into what is to be written: rows, platoons, events, and who is to be matched again. */
import type { Revision } from '../../store/trips/ledger.ts';
import { newPlatoonNumbers } from '../../store/trips/platoons.ts';
import { isLive, readSheet } from '../../store/trips/read.ts';
import { departureOf, type Timetable, UNCHANGED_S } from '../../store/trips/records.ts';
import { type Sheet, unpackJson, withoutCompany } from '../answers/sheet.ts';
import { describe } from './describe.ts';
import type { Draft } from './draft.ts';
import type { Drafts } from './drafts.ts';
import { ledLegs, platoonRowOf, rowOf } from './rows.ts';

export interface Cause {
  /** The trip that was asked about. Its own events are the caller's, but for the loss of company. */
  subject: Draft;
  /** What it does with the subject. */
  outcome: 'joined' | 'changed' | 'ended';
  knownS?: number;
}

const togetherM = ({ legs }: Timetable): number => legs.reduce((sum, leg) => sum + (leg.company ? leg.lengthM : 0), 0);

/** Of all its partners, added up. */
const companyM = ({ legs }: Timetable): number =>
  legs.reduce((sum, { company, lengthM }) => sum + lengthM * (company?.trips.length ?? 1) - lengthM, 0);

async function numberPlatoons({ scene, changed }: Drafts): Promise<void> {
  const legs = [...changed].flatMap((draft) => draft.legs).filter(({ company }) => company && company.platoon < 0);
  const unnumbered = [...new Set(legs.map(({ company }) => company?.platoon))];
  const numbers = await newPlatoonNumbers(scene.db, unnumbered.length);
  for (const leg of legs) leg.company &&= { ...leg.company, platoon: numbers[unnumbered.indexOf(leg.company.platoon)] };
}

async function sheetOf({ scene }: Drafts, draft: Draft): Promise<Sheet> {
  if (!draft.isLost) return describe(draft);
  const saving = draft.stored.timetable.legs.reduce((sum, leg) => sum + leg.saving, 0);
  return withoutCompany(unpackJson(await readSheet(scene.db, draft.id)), saving);
}

function newsOf(draft: Draft, { subject, outcome, knownS = -Infinity }: Cause): Revision['changes'] {
  const { id: trip, timetable, stored } = draft;
  if (!isLive(stored) || (draft === subject && outcome !== 'changed')) return [];
  const news: Revision['changes'] = [];
  const hasMoved = Math.abs(departureOf(timetable) - departureOf(stored.timetable)) > UNCHANGED_S;
  if (hasMoved && draft !== subject) news.push({ type: 'trip.updated', trip });
  if (Math.abs(companyM(timetable) - companyM(stored.timetable)) < 1e-3) return news;
  const isAlone = !timetable.legs.some(({ company, endS }) => company && endS > knownS);
  return [...news, { type: isAlone ? 'platoon.dissolved' : 'platoon.changed', trip }];
}

export async function revisionOf(drafts: Drafts, cause: Cause): Promise<Revision> {
  const { subject, outcome, knownS } = cause;
  await numberPlatoons(drafts);
  const revision: Revision = {
    ...{ map: subject.stored.map, read: drafts.read, knownS },
    ...{ rows: [], platoons: [], dissolved: [], changes: [], freed: [] },
  };
  for (const draft of new Set([subject, ...drafts.changed])) {
    const { id, stored } = draft;
    draft.tidy();
    const hasLost = togetherM(draft.timetable) < togetherM(stored.timetable) - 1e-3;
    const isFreed = draft === subject ? outcome === 'changed' : hasLost;
    if (isFreed) revision.freed.push(id);
    const needsIndex = !isFreed && !(draft === subject && outcome === 'ended');
    revision.rows.push(rowOf(draft, await sheetOf(drafts, draft), needsIndex));
    revision.changes.push(...newsOf(draft, cause));
    const platoons = [draft.ledBefore, platoonRowOf(draft)].filter((platoon) => platoon !== null);
    revision.platoons.push(...platoons);
    const led = ledLegs(id, stored.timetable)[0]?.company?.platoon;
    if (led && !platoons.some((platoon) => platoon.id === led)) revision.dissolved.push(led);
  }
  return revision;
}
