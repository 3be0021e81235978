/** The paper's costs (eq. 3-5 and 11-13). Each term is rescaled to equal the distance at the paper's speed. */

/** The paper's v_c, 110 km/h. */
export const REFERENCE_SPEED_M_PER_S: number = 110 / 3.6;

/** Driving earns 2700 s of rest in each 32400 s (eq. 4). */
export const REST_SHARE: number = 2700 / 32400;

export interface CostModel {
  weights: { distance: number; time: number; fuel: number };
  /** The share of the time term that a follower still pays. */
  tau: number;
  /** The share of the fuel term that a follower still pays at full speed. */
  xi: number;
  constant_speed_kmh: number | null;
  follower_fuel_saving: number;
  leader_fuel_saving: number;
  full_saving_kmh: number;
  followers_rest: boolean;
}

/** Eq. 11, as its two rates: `d` metres alone in `t` seconds cost `perMetre * d + perSecond * t`. */
export function aloneRates({ weights }: CostModel): { perMetre: number; perSecond: number } {
  return { perMetre: weights.distance + weights.fuel, perSecond: weights.time * REFERENCE_SPEED_M_PER_S };
}

/** `k`: the share of the full saving in air drag that a platoon gets at this pace. */
export function dragShare({ full_saving_kmh }: CostModel, paceKmh: number): number {
  return full_saving_kmh === 0 ? 1 : Math.min(1, (paceKmh / full_saving_kmh) ** 2);
}

/** Eq. 12. `timeS` is the greater of the platoon's time and the member's own. */
export function followCost(model: CostModel, lengthM: number, timeS: number, k: number): number {
  const { distance, time, fuel } = model.weights;
  return (distance + (1 - k * (1 - model.xi)) * fuel) * lengthM + model.tau * time * REFERENCE_SPEED_M_PER_S * timeS;
}

/** The part of what a follower pays less than it would alone that is fuel. */
export function followSaving(model: CostModel, lengthM: number, k: number): number {
  return k * (1 - model.xi) * model.weights.fuel * lengthM;
}

/** What a master that someone follows pays less than it would alone. */
export function leadSaving(model: CostModel, lengthM: number, k: number): number {
  return k * model.leader_fuel_saving * model.weights.fuel * lengthM;
}

/** Eq. 4 and 5: driving time, with the rest that `restingS` of it earns. */
export function timeWithRestS(drivingS: number, restingS: number): number {
  return drivingS + REST_SHARE * restingS;
}

/**
 * No platoon saves more, for its follower and its master together, than this share of what the road costs either of
 * them alone. It bounds the detours that are worth a look. `slowestKmh` and `fastestKmh` are the fleet's speed caps.
 */
export function greatestSavingShare(model: CostModel, slowestKmh: number, fastestKmh: number): number {
  const { perMetre, perSecond } = aloneRates(model);
  const spread = model.constant_speed_kmh === null ? fastestKmh / slowestKmh : 1;
  const timeShare = (1 - model.tau) * spread;
  const fuelSaving = model.weights.fuel * (1 - model.xi + model.leader_fuel_saving);
  const shareAt = (paceKmh: number): number => {
    const timeCost = (perSecond * 3.6) / paceKmh;
    // A platoon's pace may be the faster vehicle's, so the saving in drag is taken at the next step up.
    return (fuelSaving * dragShare(model, paceKmh * spread + 5) + timeShare * timeCost) / (perMetre + timeCost);
  };
  if (model.constant_speed_kmh !== null) return Math.min(1, shareAt(model.constant_speed_kmh));
  // A delay, or a crawl, is all time.
  let share = perSecond > 0 ? timeShare : 0;
  for (let paceKmh = fastestKmh; paceKmh > 0; paceKmh -= 5) share = Math.max(share, shareAt(paceKmh));
  return Math.min(1, share);
}
