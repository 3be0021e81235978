/** The plans that the server keeps, newest first. */

import { clearFleet, openSaved } from '../desk/open.ts';
import { isDraft, keepPlan, replan } from '../desk/planner.ts';
import { state } from '../model/state.ts';
import { deletePlan, fetchSavedPlans, type SavedPlan } from '../server/api.ts';
import { faultsOf } from '../server/call.ts';
import { spanFrom } from '../text/clock.ts';
import { count, isMoney, money, percent } from '../text/words.ts';
import { button, byId, element, fill, toast } from '../widgets/dom.ts';
import { whenPlanned } from './downloads.ts';

const report = (error: unknown): void => toast(faultsOf(error)[0].message);

async function remove(id: string, item: HTMLElement): Promise<void> {
  await deletePlan(id);
  item.remove();
  if (state.plan?.summary.id !== id) return;
  // The plan on the screen can no longer be printed from that copy.
  if (state.source === 'saved') await clearFleet();
  else replan();
}

function row(saved: SavedPlan): HTMLElement {
  const { id, map, vehicles, start, cost, solo_cost, cost_unit, saving_pct, created_at } = saved;
  const saving = isMoney(cost_unit) ? money(solo_cost - cost, cost_unit) : percent(saving_pct);
  const made = new Date(created_at).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
  const open = element(
    'button',
    { type: 'button', className: 'open', onclick: () => openSaved(id, vehicles) },
    [spanFrom(start, 0, null).day, count(vehicles, 'vehicle'), `saves ${saving}`].filter(Boolean).join(' · '),
    element('small', {}, `${map} · saved ${made}`),
  );
  const confirm = button('Delete for good', () => remove(id, item).catch(report), 'quiet danger');
  const ask = button(
    'Delete',
    () => {
      ask.replaceWith(confirm);
      confirm.focus();
    },
    'quiet',
  );
  const item = element('li', {}, open, ask);
  return item;
}

export async function listSavedPlans(next?: string): Promise<void> {
  const [list, more] = [byId('saved-plans'), byId('more-plans')];
  try {
    const page = await fetchSavedPlans(next);
    if (!next) fill(list);
    list.append(...page.plans.filter(({ id }) => !isDraft(id)).map(row));
    more.hidden = page.next === null;
    more.onclick = () => listSavedPlans(page.next ?? undefined);
  } catch (error) {
    report(error);
  }
}

export function startSavedPlans(): void {
  whenPlanned(byId('save-plan')).onclick = () => keepPlan().then(() => listSavedPlans(), report);
}
