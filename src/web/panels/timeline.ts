/** A bar for each vehicle: thin while it is alone, thick in a platoon (paler when following), and broken where it stops. */
import { byId, element, fill, tint } from '../dom.ts';
import type { Journey, Plan } from '../plan.ts';
import { state, update, watch } from '../state.ts';
import { distance, duration, moment, startS } from '../words.ts';
import { markSelected, vehicleLabel, waitingNote } from './dock.ts';

const TICK_STEPS_S = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200, 86_400];
const MOST_TICKS = 8;
const MODES = { solo: 'Alone', lead: 'Leads', follow: 'Follows' };

function place(bar: HTMLElement, plan: Plan, fromS: number, toS = fromS): HTMLElement {
  bar.style.left = `${(100 * fromS) / plan.endS}%`;
  bar.style.width = `${(100 * (toS - fromS)) / plan.endS}%`;
  return bar;
}

/** Ticks fall on round clock times. */
function axis(plan: Plan): HTMLElement {
  const start = startS(plan);
  const leastS = Math.max(plan.endS / MOST_TICKS, start === null ? 0 : 60);
  const stepS = TICK_STEPS_S.find((step) => step >= leastS) ?? 86_400 * Math.ceil(leastS / 86_400);
  const ticks = [];
  for (let timeS = (stepS - ((start ?? 0) % stepS)) % stepS; timeS < 0.96 * plan.endS; timeS += stepS) {
    ticks.push(place(element('span', {}, moment(plan, timeS)), plan, timeS));
  }
  return element('div', { className: 'axis' }, ...ticks);
}

function track(plan: Plan, { route, legs }: Journey): HTMLElement {
  const bars = legs.map(({ properties: { mode, start_s, end_s, distance_m } }) => {
    const title = `${MODES[mode]} for ${distance(distance_m)}, ${duration(end_s - start_s)}`;
    return place(element('span', { className: mode, title }), plan, start_s, end_s);
  });
  const whole = place(
    element('span', { className: 'stopped', title: 'Stopped' }),
    plan,
    route.depart_s,
    route.arrive_s,
  );
  return tint(element('div', { className: 'track' }, whole, ...bars), route.stroke);
}

function chart(plan: Plan, cursor: HTMLElement): HTMLElement {
  const journeys = [...plan.journeys.values()];
  const tracks = element('div', { className: 'tracks' }, axis(plan), ...journeys.map((j) => track(plan, j)), cursor);
  tracks.onclick = ({ clientX }) => {
    const { left, width } = tracks.getBoundingClientRect();
    update({ timeS: (plan.endS * (clientX - left)) / width });
  };
  const labels = element('div', { className: 'labels' }, ...journeys.map(({ route }) => vehicleLabel(route)));
  return element('div', { className: 'chart' }, labels, tracks);
}

export function startTimeline(): void {
  const pane = byId('timeline');
  const cursor = element('div', { className: 'cursor' });
  watch(['plan'], () => fill(pane, state.plan ? chart(state.plan, cursor) : waitingNote()));
  watch(['plan', 'timeS'], () => {
    const { plan, timeS } = state;
    cursor.hidden = timeS === null;
    if (plan) place(cursor, plan, Math.min(timeS ?? 0, plan.endS));
  });
  markSelected(pane);
}
