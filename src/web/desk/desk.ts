/** The planner's desk: a fleet, its settings and its plan. */

import { showEnds } from '../map/ends.ts';
import { startMap } from '../map/map-view.ts';
import { startPointing } from '../map/pointing.ts';
import { showRoadSigns } from '../map/road-signs.ts';
import { state, watch } from '../model/state.ts';
import { startDownloads } from '../panels/downloads.ts';
import { startFleetActions } from '../panels/fleet-actions.ts';
import { startNotices } from '../panels/notices.ts';
import { startPlanTimeline } from '../panels/plan-timeline.ts';
import { startPlayer } from '../panels/player.ts';
import { listSavedPlans, startSavedPlans } from '../panels/saved-plans.ts';
import { startSavings } from '../panels/savings.ts';
import { startSettings } from '../panels/settings.ts';
import { startSummary } from '../panels/summary.ts';
import { startTopBar } from '../panels/top-bar.ts';
import { startVehicleCard } from '../panels/vehicle-card.ts';
import { startVehicleList } from '../panels/vehicle-list.ts';
import type { Config } from '../server/api.ts';
import { byId, fill, tabs } from '../widgets/dom.ts';
import { keepAddressCurrent } from './link.ts';
import { openMap, startOpening } from './open.ts';
import { startOverrides } from './overrides.ts';
import { startPlanner } from './planner.ts';

function startTabs(): void {
  const names = { fleet: 'Fleet', settings: 'Settings', saved: 'Saved plans' };
  const side = tabs('Panel', names, (id) => id === 'saved' && listSavedPlans());
  fill(byId('side-tabs'), side.element);
  watch(['opened'], () => side.show('fleet'));
  watch(['selected'], () => state.selected !== null && side.show('fleet'));
  fill(byId('dock-tabs'), tabs('View', { timeline: 'Timeline', savings: 'Savings' }).element);
}

export async function startDesk(config: Config): Promise<void> {
  startPlanner();
  startOverrides();
  startTopBar(openMap);
  startDownloads();
  startTabs();
  startSummary();
  startFleetActions();
  startNotices();
  startVehicleList();
  startVehicleCard();
  startSettings();
  startSavedPlans();
  startPlayer();
  startPlanTimeline();
  startSavings();
  await startOpening();
  const map = startMap(config, startPointing);
  if (map) for (const show of [showEnds, showRoadSigns]) show(map);
  else byId('add-vehicle').hidden = true;
  keepAddressCurrent();
}
