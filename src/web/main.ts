/** Starts the page: waits for the server to have a map, then sets the planner's desk or the dispatch board going. */

import { startBoard } from './board/board.ts';
import { startDesk } from './desk/desk.ts';
import { linkToView } from './desk/link.ts';
import { state, update } from './model/state.ts';
import { type Config, fetchConfig, fetchMaps } from './server/api.ts';
import { faultsOf, pause } from './server/call.ts';
import { askForKey, hasKey } from './server/key.ts';
import { byId, element, fill } from './widgets/dom.ts';

const RETRY_MS = 3000;

function welcome(heading: string, text: string, command?: string): void {
  // Writing the same words again would undo a selection of the command.
  if (byId('welcome').querySelector('p')?.textContent === text) return;
  fill(
    byId('welcome'),
    element('h2', {}, heading),
    element('p', {}, text),
    command && element('code', {}, command),
    element('p', { className: 'aside' }, 'This page carries on by itself when a map is ready.'),
  );
}

async function waitForMaps(): Promise<Config> {
  for (;;) {
    try {
      const config = await fetchConfig();
      if (config.needs_key && !hasKey()) await askForKey();
      const maps = await fetchMaps();
      update({ maps });
      if (maps.length > 0) return config;
      const advice = 'Import an OpenStreetMap extract of the area that your fleet drives in:';
      welcome('No map is loaded yet', advice, 'platoon import region.osm.pbf');
    } catch (error) {
      welcome('Waiting for the server', faultsOf(error)[0].message);
    }
    await pause(RETRY_MS);
  }
}

const config = await waitForMaps();
byId('welcome').hidden = true;
byId('workspace').hidden = false;
const address = new URLSearchParams(location.search);
const isBoard = address.has('dispatch');
for (const part of document.querySelectorAll(`[data-for=${isBoard ? 'desk' : 'board'}]`)) part.remove();
// The part after the # holds the desk's fleet, and goes to the board and back.
const other = byId<HTMLAnchorElement>(isBoard ? 'to-desk' : 'to-board');
other.onclick = async (event) => {
  event.preventDefault();
  const query = isBoard ? '' : `?dispatch=${encodeURIComponent(state.map?.name ?? '')}`;
  location.href = location.pathname + query + (isBoard ? location : new URL(await linkToView())).hash;
};
if (isBoard) startBoard(config, address);
else await startDesk(config);
