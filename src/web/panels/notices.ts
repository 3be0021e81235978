/** What went wrong with a file or with the plan as a whole. What concerns one vehicle is shown in its own row. */
import { byId, element, fill } from '../dom.ts';
import { hasError, remarksByVehicle } from '../faults.ts';
import { replan } from '../planner.ts';
import { state, update, watch } from '../state.ts';

const MESSAGES_SHOWN = 20;

function notice(isError: boolean, messages: string[], action?: [label: string, act: () => void]): HTMLElement | null {
  if (messages.length === 0) return null;
  const shown = messages.slice(0, MESSAGES_SHOWN);
  if (messages.length > shown.length) shown.push(`And ${messages.length - shown.length} more.`);
  return element(
    'div',
    { className: isError ? 'notice fault' : 'notice warning' },
    element('div', {}, ...shown.map((message) => element('p', {}, message))),
    action && element('button', { type: 'button', className: 'quiet', onclick: action[1] }, action[0]),
  );
}

export function startNotices(): void {
  watch(['plan', 'faults', 'opened'], () => {
    const { opened, plan } = state;
    const remarks = remarksByVehicle();
    const general = remarks.get(null) ?? [];
    const errors = general.filter(({ isError }) => isError).map(({ message }) => message);
    const warnings = general.filter(({ isError }) => !isError).map(({ message }) => message);
    if (plan?.summary.time_limited) warnings.push('Time limit reached: a better plan may exist.');
    const atFault = [...remarks.keys()].filter((index) => index !== null).filter((i) => hasError(remarks.get(i)));
    const count = atFault.length === 1 ? '1 vehicle needs' : `${atFault.length} vehicles need`;
    const showNext = (): void =>
      update({ selected: atFault[(atFault.indexOf(state.selected ?? -1) + 1) % atFault.length] });
    fill(
      byId('notices'),
      opened && notice(opened.failed, opened.messages, ['Dismiss', () => update({ opened: null })]),
      notice(true, errors, ['Try again', replan]),
      atFault.length > 0 && notice(true, [`${count} attention.`], ['Show', showNext]),
      notice(false, warnings),
    );
  });
}
