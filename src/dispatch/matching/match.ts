/** Decides who is offered what when a trip is posted or freed. */
import type { NewOffer } from '../../store/trips/ledger.ts';
import { findNeighbours, type Neighbour } from '../../store/trips/nearby.ts';
import type { Rematch } from '../../store/trips/read.ts';
import { departureOf, type Passage, type Terms } from '../../store/trips/records.ts';
import { packJson } from '../answers/sheet.ts';
import { describe } from '../bookings/describe.ts';
import type { Draft } from '../bookings/draft.ts';
import type { Drafts } from '../bookings/drafts.ts';
import { join, openHosts } from '../bookings/join.ts';
import { nowOf, openWindow } from '../bookings/windows.ts';
import { passagesOf } from './passages.ts';
import { Seeker } from './seeker.ts';

/** Of the lone trips with the most road in common, how many are asked to follow a trip that has no offer itself. */
const MEMBERS_TRIED = 4;
/** With more trips than this on its own route, one that has an offer there gains next to nothing by a detour. */
const QUIET_ROAD = 8;

export interface Matches {
  /** For the index. */
  passages: Passage[];
  /** The offer to the trip itself, or else those to the trips that could follow it. */
  offers: NewOffer[];
  /** The number of the last trip that the search could see. */
  newest: number;
}

/** Tries the terms on a copy, which gives the plan that the driver is shown. */
async function offerOf(original: Drafts, seeker: Seeker, found: Terms | null): Promise<NewOffer[]> {
  if (!found || found.lapsesS <= seeker.nowS) return [];
  const terms = seeker.termsOf(found);
  await openHosts(original, terms);
  const drafts = original.afresh();
  const draft = drafts.get(seeker.draft.id) as Draft;
  if (!join(drafts, draft, terms)) return [];
  const others = [...drafts.changed].filter((other) => other !== draft);
  const hosts = Object.keys(terms.departures);
  others.sort((a, b) => Number(hosts.includes(b.id)) - Number(hosts.includes(a.id)));
  const lineOf = (each: Draft) => each.booked.lineOf(each.path);
  const isRedrawn = (each: Draft): boolean => lineOf(each).mark !== each.stored.timetable.lineMark;
  const sheets = [draft, ...others.filter((other) => !isRedrawn(other))].map((each) => {
    each.tidy();
    return [each.id, describe(each)];
  });
  const partners = others.map(({ id, stored, timetable }) => ({
    id,
    edition: stored.edition,
    departS: departureOf(timetable),
  }));
  const line = isRedrawn(draft) ? lineOf(draft).pack() : null;
  return [
    {
      trip: draft.id,
      version: draft.stored.version,
      partners,
      terms,
      sheets: packJson(Object.fromEntries(sheets)),
      line,
    },
  ];
}

class Matcher {
  newest = 0;
  private readonly seeker: Seeker;
  private readonly neighbours = new Map<string, Neighbour>();

  constructor(
    private readonly drafts: Drafts,
    private readonly draft: Draft,
  ) {
    this.seeker = new Seeker(drafts.scene, draft);
  }

  async run(rematch: Rematch): Promise<Matches> {
    const { seeker, draft } = this;
    let others = await this.near(seeker.passages().list());
    let found = rematch === 'any' ? seeker.onOwnRoute(others) : null;
    if (seeker.mayDetour && (!found || others.length <= QUIET_ROAD)) {
      const count = others.length;
      others = await this.near(seeker.allPassages());
      if (rematch === 'any') found = seeker.onAnyRoute(others, others.length === count ? found : undefined);
    }
    // The paper's rule, where there is the choice: of two trips that are alone, the longer leads.
    const hosts = Object.keys(found?.departures ?? {}).map((id) => this.drafts.get(id) as Draft);
    const shouldLead = hosts.length <= 1 && hosts.every((host) => this.wouldFollow(host));
    let offers = shouldLead ? await this.offersToFollow([...new Set([...hosts, ...others])]) : [];
    const isAwaited = shouldLead && hosts.some(({ id }) => this.neighbours.get(id)?.holdsOffer);
    if (offers.length === 0 && !isAwaited) offers = await offerOf(this.drafts, seeker, found);
    const isAlone = offers[0]?.trip !== draft.id;
    return { passages: passagesOf(draft, isAlone ? seeker.withDetours() : undefined), offers, newest: this.newest };
  }

  /** All that have been found so far, those with the most road in common first. */
  private async near(passages: readonly Passage[]): Promise<Draft[]> {
    const { drafts, draft, neighbours } = this;
    const { pool, declined, booking, report } = draft.stored;
    const prefersUnderWay = report !== null;
    const found = await findNeighbours(
      drafts.scene.db,
      { pool, isReplay: booking.replayUntilS !== null, prefersUnderWay },
      passages,
    );
    this.newest ||= found.newest;
    for (const each of found.neighbours) {
      if (each.id !== draft.id && !declined.includes(each.id)) neighbours.set(each.id, each);
    }
    // Easing off for a vehicle that then leaves late is lost, so one that reports would rather rely on those seen driving.
    const underWay = [...neighbours.values()].filter(({ isUnderWay }) => prefersUnderWay && isUnderWay);
    const chosen = underWay.length > 0 ? underWay : [...neighbours.values()];
    await drafts.open(chosen);
    return chosen.flatMap(({ id }) => drafts.get(id) ?? []).filter(({ stored }) => !stored.declined.includes(draft.id));
  }

  /** To the millimetre that plans report. Of equals, the earlier leads. */
  private wouldFollow({ stored, legs }: Draft): boolean {
    const own = this.draft.stored;
    const isShorter =
      (Math.round(1000 * own.booking.soloM) - Math.round(1000 * stored.booking.soloM) || stored.number - own.number) >
      0;
    const nowS = Math.max(this.seeker.nowS, nowOf(stored, this.drafts.scene.clockS));
    return isShorter && !legs.some(({ company }) => company) && openWindow(stored, nowS) !== null;
  }

  private async offersToFollow(others: readonly Draft[]): Promise<NewOffer[]> {
    const { drafts, draft } = this;
    const members = others.filter((other) => this.wouldFollow(other) && !this.neighbours.get(other.id)?.holdsOffer);
    const offers: NewOffer[] = [];
    for (const member of members.slice(0, MEMBERS_TRIED)) {
      const seeker = new Seeker(drafts.scene, member, this.seeker.nowS);
      offers.push(...(await offerOf(drafts, seeker, seeker.onAnyRoute([draft]))));
    }
    return offers;
  }
}

export function match(drafts: Drafts, draft: Draft, rematch: Rematch): Promise<Matches> {
  return new Matcher(drafts, draft).run(rematch);
}
