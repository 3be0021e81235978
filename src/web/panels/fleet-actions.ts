/** The buttons above the fleet, and dropping a file on the page. */

import { clearFleet, openExample, openFile } from '../desk/open.ts';
import { isEditable } from '../model/fleet.ts';
import { state, update, watch } from '../model/state.ts';
import { byId } from '../widgets/dom.ts';

function acceptDrops(): void {
  const zone = byId('drop-zone');
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    zone.hidden = false;
  });
  zone.ondragleave = () => {
    zone.hidden = true;
  };
  addEventListener('drop', (event) => {
    zone.hidden = true;
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    openFile(file);
  });
}

export function startFleetActions(): void {
  const input = byId<HTMLInputElement>('file');
  input.onchange = () => {
    const file = input.files?.[0];
    // Otherwise choosing the same file again, once it is mended, would do nothing.
    input.value = '';
    if (file) openFile(file);
  };
  byId('open-file').onclick = () => input.click();
  byId('load-example').onclick = () => state.map && openExample(state.map);
  byId('clear-fleet').onclick = clearFleet;
  byId('add-vehicle').onclick = () => update({ placing: state.placing ? null : {}, selected: null });
  watch(['placing', 'vehicles', 'map', 'plan'], () => {
    const count = state.vehicles.length;
    byId('add-vehicle').ariaPressed = `${state.placing !== null}`;
    byId<HTMLButtonElement>('add-vehicle').disabled = !isEditable();
    byId('fleet-day').textContent = state.plan?.day ?? '';
    byId('no-vehicles').hidden = count > 0 || !state.map;
    byId<HTMLButtonElement>('clear-fleet').disabled = count === 0;
  });
  acceptDrops();
}
