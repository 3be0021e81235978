/** Starts the page: waits for the server to have a map, then sets each part going. */
import { type Config, faultsOf, fetchConfig, fetchMaps } from './api.ts';
import { byId, element, fill } from './dom.ts';
import { askForKey, hasKey } from './key.ts';
import { keepAddressCurrent } from './link.ts';
import { startMap } from './map/map-view.ts';
import { openAddress } from './open.ts';
import { startFleetActions } from './panels/fleet-actions.ts';
import { startNotices } from './panels/notices.ts';
import { startPlayer } from './panels/player.ts';
import { startSavings } from './panels/savings.ts';
import { startSettings } from './panels/settings.ts';
import { startSummary } from './panels/summary.ts';
import { startTimeline } from './panels/timeline.ts';
import { startTopBar } from './panels/top-bar.ts';
import { startVehicleList } from './panels/vehicle-list.ts';
import { startPlanner } from './planner.ts';
import { update } from './state.ts';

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
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

const config = await waitForMaps();
byId('welcome').hidden = true;
byId('workspace').hidden = false;
startPlanner();
startTopBar();
startSummary();
startFleetActions();
startNotices();
startVehicleList();
startSettings();
startPlayer();
startTimeline();
startSavings();
await openAddress();
startMap(config);
keepAddressCurrent();
addEventListener('popstate', openAddress);
