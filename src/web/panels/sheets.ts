/** The drivers' sheets, shown as they will be printed. The server writes them, and the frame runs no script. */

import { keepPlan } from '../desk/planner.ts';
import { state } from '../model/state.ts';
import { fetchPlanFile } from '../server/api.ts';
import { faultsOf } from '../server/call.ts';
import { count } from '../text/words.ts';
import { byId, toast } from '../widgets/dom.ts';

/** Of one vehicle, or of all. */
export async function showSheets(vehicle?: string): Promise<void> {
  const dialog = byId<HTMLDialogElement>('sheets-dialog');
  const frame = byId<HTMLIFrameElement>('sheets');
  const print = byId<HTMLButtonElement>('print');
  try {
    toast('Preparing the sheets…');
    const html = await (await fetchPlanFile(await keepPlan(), { format: 'html', vehicle })).text();
    const all = count(state.plan?.journeys.size ?? 0, 'driver’s sheet', 'drivers’ sheets');
    byId('sheets-title').textContent = vehicle === undefined ? all : `The sheet of ${vehicle}`;
    // A new frame, since loading into the old one would add a step to the browser's Back button.
    const fresh = Object.assign(frame.cloneNode() as HTMLIFrameElement, { srcdoc: html });
    print.disabled = true;
    fresh.onload = () => {
      print.disabled = false;
      print.focus();
    };
    frame.replaceWith(fresh);
    print.onclick = () => fresh.contentWindow?.print();
    byId('close-sheets').onclick = () => dialog.close();
    dialog.showModal();
    toast('');
  } catch (error) {
    toast(`The sheets could not be made. ${faultsOf(error)[0].message}`);
  }
}
