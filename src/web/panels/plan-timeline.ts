/** The plan's timeline: thin while a vehicle is alone, thick in a platoon, and marked where it stands. */

import { selectById, selectedVehicle } from '../model/fleet.ts';
import { LISTED_BY, listedJourneys } from '../model/listed.ts';
import { haltsOf, type Journey, type Plan } from '../model/plan.ts';
import { state, update, watch } from '../model/state.ts';
import { describeHalt, describeLeg } from '../text/sentences.ts';
import { distance } from '../text/words.ts';
import { byId } from '../widgets/dom.ts';
import { type Bar, createTimeline, type Label } from '../widgets/timeline.ts';

export function labelOf({ route: { vehicle, stroke } }: Journey): Label {
  const isSelected = selectedVehicle()?.id === vehicle;
  return { name: vehicle, colour: stroke, isSelected, select: () => selectById(vehicle) };
}

export function selectedPosition(): number {
  const id = selectedVehicle()?.id;
  return listedJourneys().findIndex(({ route }) => route.vehicle === id);
}

function barsOf(plan: Plan, journey: Journey): Bar[] {
  const bar = (className: string, text: string, fromS: number, toS: number): Bar => {
    return { className, title: `${plan.moment(fromS)} – ${plan.moment(toS)}: ${text}`, fromS, toS };
  };
  const legs = journey.legs.map((leg) => {
    const { mode, start_s, end_s, distance_m } = leg.properties;
    return bar(mode, `${describeLeg(plan, leg)} for ${distance(distance_m)}`, start_s, end_s);
  });
  const halts = haltsOf(journey).map(({ properties }) => {
    const { kind, time_s, duration_s } = properties;
    return bar(`halt ${kind}`, describeHalt(properties), time_s, time_s + (duration_s ?? 0));
  });
  return [...legs, ...halts];
}

export function startPlanTimeline(): void {
  const timeline = createTimeline<Journey>(
    byId('timeline'),
    (journey) => ({ ...labelOf(journey), bars: barsOf(state.plan as Plan, journey) }),
    (_, timeS) => update({ timeS }),
  );
  watch([...LISTED_BY, 'selected'], () => timeline.show(state.plan, listedJourneys()));
  watch(['selected'], () => timeline.reveal(selectedPosition()));
  watch(['plan', 'timeS'], () => timeline.showCursor(state.timeS));
}
