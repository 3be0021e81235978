/** One vehicle's figures and timetable. A line of it takes the map and the clock to that moment. */

import type { Journey, Plan } from '../model/plan.ts';
import { state, update } from '../model/state.ts';
import { describeSaving, type Step, timetableOf } from '../text/sentences.ts';
import { amount, distance } from '../text/words.ts';
import { element, tint } from '../widgets/dom.ts';

const CLOSE_ZOOM = 11;

export function figureList(figures: [label: string, value: string | undefined][]): HTMLElement {
  const cells = figures.map(([label, value]) =>
    element('div', {}, element('dt', {}, label), element('dd', {}, value ?? '–')),
  );
  return element('dl', { className: 'figures' }, ...cells);
}

function line(plan: Plan, { timeS, at, kind, text, detail }: Step): HTMLElement {
  const onclick = (): void =>
    update({ timeS, goTo: { center: at, zoom: Math.max(CLOSE_ZOOM, state.camera?.zoom ?? 0) } });
  const words = element('span', {}, text, detail && element('small', {}, detail));
  const time = element('time', {}, plan.moment(timeS));
  return element('li', {}, element('button', { type: 'button', className: `step-${kind}`, onclick }, time, words));
}

export function timetable(plan: Plan, journey: Journey, from?: string, to?: string): HTMLElement {
  const { route } = journey;
  const lines = timetableOf(plan, journey, from, to).map((step) => line(plan, step));
  return element(
    'div',
    {},
    figureList([
      ['Saves', describeSaving(plan, route)],
      ['Fuel saved', `${amount(route.solo_fuel_l - route.fuel_l)} L`],
      ['Distance', distance(route.distance_m)],
    ]),
    tint(element('ol', { className: 'timetable', ariaLabel: 'Timetable' }, ...lines), route.stroke),
  );
}
