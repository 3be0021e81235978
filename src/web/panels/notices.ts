/** What there is to say of a file or of the plan as a whole, and the first of the vehicles' errors. */

import { replan } from '../desk/planner.ts';
import { hasError, hasWarning, remarksByVehicle, remarksOf } from '../model/faults.ts';
import { isEditable } from '../model/fleet.ts';
import { type Filter, NO_FILTER, state, update, watch } from '../model/state.ts';
import { count } from '../text/words.ts';
import { button, byId, type Child, element, fill, messageList } from '../widgets/dom.ts';
import { remedies } from './remedies.ts';

function notice(tone: string, messages: string[], action?: Child, controls?: Child): HTMLElement | null {
  if (messages.length === 0) return null;
  const words = element('div', {}, ...messageList(messages), controls);
  return element('div', { className: `notice ${tone}` }, words, action);
}

/** The first message stands in the open, and the others, of what was assumed in reading, are folded under it. */
function openedNotice(): Child {
  if (!state.opened) return null;
  const { failed, messages, review } = state.opened;
  const notes = failed ? [] : messages.slice(1);
  const summary = element('summary', {}, count(notes.length, 'note'));
  const controls = element(
    'div',
    {},
    notes.length > 0 && element('details', {}, summary, ...messageList(notes)),
    review && element('div', { className: 'remedies' }, button('Choose how it is read', review)),
  );
  const dismiss = button('Dismiss', () => update({ opened: null }), 'quiet');
  return notice(failed ? 'fault' : 'warning', failed ? messages : messages.slice(0, 1), dismiss, controls);
}

function showButton(only: Filter['only'], indexes: number[]): HTMLElement {
  const show = (): void => update(indexes.length === 1 ? { selected: indexes[0] } : { filter: { ...NO_FILTER, only } });
  return button('Show', show, 'quiet');
}

function vehicleNotices(): Child[] {
  const indexes = [...remarksByVehicle().keys()].flatMap((index) =>
    state.vehicles[index ?? -1] ? (index as number) : [],
  );
  const [atFault, warned] = [indexes.filter(hasError), indexes.filter(hasWarning)];
  const [first] = remarksOf(atFault[0] ?? -1);
  return [
    first &&
      notice(
        'fault',
        [`${count(atFault.length, 'vehicle needs', 'vehicles need')} attention.`, first.message],
        showButton('faults', atFault),
        remedies(first, atFault[0]),
      ),
    warned.length > 0 &&
      notice(
        'warning',
        [`${count(warned.length, 'vehicle has', 'vehicles have')} warnings.`],
        showButton('warnings', warned),
      ),
  ];
}

export function startNotices(): void {
  watch(['opened'], () => fill(byId('opened'), openedNotice()));
  watch(['plan', 'faults', 'source'], () => {
    const general = remarksOf(null);
    const errors = general.filter(({ isError }) => isError).map(({ message }) => message);
    const warnings = general.filter(({ isError }) => !isError).map(({ message }) => message);
    fill(
      byId('plan-notices'),
      !isEditable() && notice('warning', ['This is a saved plan: it can be printed and downloaded, but not changed.']),
      notice('fault', errors, isEditable() && button('Try again', replan, 'quiet')),
      ...vehicleNotices(),
      notice('warning', warnings),
    );
  });
}
