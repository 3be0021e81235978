/** Picks the few vehicles that one step of the search takes out, and the order in which they go back. */
import type { Schedule } from '../schedule/schedule.ts';
import { firstRow } from '../schedule/slots.ts';
import type { Dice } from './dice.ts';

export interface Ruin {
  vehicles: number[];
  /** The first goes back alone, on this route, for the next to follow: a Case D pays only when both have moved. */
  firstRoute?: number;
}

/** A leader and a member that gain together, as the exact joins found. */
export interface Couple {
  leader: number;
  leaderRoute: number;
  member: number;
}

export interface Kinship {
  /** The vehicles that may platoon. */
  active: number[];
  /** By vehicle. Empty in a large fleet. */
  couples: Couple[][];
  mostRuined: number;
}

/** A near slot is one of this many on either side in time. */
const NEAR_ROWS = 3;
const LONGEST_WAIT_S = 900;
const TRIES = 4;

/** Somebody in the vehicle's own slot on a random hop, or in an open one near it in time. */
function neighbourOf(schedule: Schedule, vehicle: number, dice: Dice): number {
  const { travellers, hops, owner } = schedule.fleet;
  const { firstEntry } = travellers[vehicle];
  if (schedule.route[vehicle] < 0) return vehicle;
  const entry = firstEntry + dice.below(schedule.endOf(vehicle) - firstEntry);
  const link = hops.link[schedule.hop[entry]];
  let slot = schedule.front[entry];
  if (link >= 0 && (schedule.size[slot] === 1 || dice.share() < 0.5)) {
    const rows = schedule.slots.rows[link];
    const row = firstRow(rows, schedule.enterS[entry]) + 2 * (dice.below(2 * NEAR_ROWS + 1) - NEAR_ROWS);
    const isNear = Math.abs(rows[row] - schedule.enterS[entry]) <= schedule.fleet.widestS + LONGEST_WAIT_S;
    if (isNear) slot = rows[row + 1];
  }
  let other = slot;
  for (let skip = dice.below(schedule.size[slot]); skip > 0; skip--) other = schedule.next[other];
  return owner[other];
}

export function drawRuin(schedule: Schedule, { active, couples, mostRuined }: Kinship, step: number, dice: Dice): Ruin {
  const seed = active[step % active.length];
  const couple = couples[seed]?.length && dice.share() < 0.5 ? dice.pick(couples[seed]) : null;
  const vehicles = couple ? [couple.leader, couple.member] : [seed];
  const wanted = 1 + dice.below(mostRuined);
  for (let tries = 0; vehicles.length < wanted && tries < TRIES * wanted; tries++) {
    const from = dice.pick(vehicles);
    const known = couples[from]?.length && dice.share() < 0.3 ? dice.pick(couples[from]) : null;
    const other = known ? known.leader + known.member - from : neighbourOf(schedule, from, dice);
    if (!vehicles.includes(other)) vehicles.push(other);
  }
  return couple ? { vehicles, firstRoute: couple.leaderRoute } : { vehicles: dice.shuffle(vehicles) };
}
