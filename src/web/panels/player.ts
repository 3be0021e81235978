/** The play button and the slider, which move the plan's clock. */

import { state, update, watch } from '../model/state.ts';
import { byId } from '../widgets/dom.ts';

/** Any plan plays from start to end in this time. */
const PLAY_MS = 25_000;
/** The arrow keys move the slider by one of these parts of the plan. */
const STEPS = 500;

export function startPlayer(): void {
  const button = byId<HTMLButtonElement>('play');
  const slider = byId<HTMLInputElement>('time');
  let frame: number | null = null;

  const schedule = (next: number | null): void => {
    frame = next;
    button.dataset.icon = next === null ? 'play' : 'pause';
    button.ariaLabel = next === null ? 'Play' : 'Pause';
  };
  const pause = (): void => {
    if (frame !== null) cancelAnimationFrame(frame);
    schedule(null);
  };
  const advance = (lastMs: number): void => {
    const nowMs = performance.now();
    const endS = state.plan?.endS ?? 0;
    const timeS = Math.min(endS, (state.timeS ?? 0) + (endS * (nowMs - lastMs)) / PLAY_MS);
    update({ timeS });
    schedule(timeS < endS ? requestAnimationFrame(() => advance(nowMs)) : null);
  };

  button.onclick = () => {
    if (frame !== null) return pause();
    if ((state.timeS ?? 0) >= (state.plan?.endS ?? 0)) update({ timeS: 0 });
    advance(performance.now());
  };
  slider.max = `${STEPS}`;
  slider.oninput = () => update({ timeS: ((state.plan?.endS ?? 0) * slider.valueAsNumber) / STEPS });
  watch(['plan', 'timeS'], () => {
    const { plan } = state;
    if (!plan) pause();
    const timeS = Math.min(state.timeS ?? 0, plan?.endS ?? 0);
    button.disabled = slider.disabled = !plan;
    slider.valueAsNumber = plan?.endS ? (STEPS * timeS) / plan.endS : 0;
    slider.ariaValueText = byId('clock').textContent = plan?.moment(timeS) ?? '';
    byId('clock').title = plan?.day ? `The plan starts on ${plan.day}` : '';
  });
}
