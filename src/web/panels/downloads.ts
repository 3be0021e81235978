/** The files that the plan can be had as, and the link. All come from one saved copy of the plan on the screen. */

import { linksToSaved, linkToView } from '../desk/link.ts';
import { keepPlan } from '../desk/planner.ts';
import { currentRequest, isEditable } from '../model/fleet.ts';
import { state, watch } from '../model/state.ts';
import { fetchPlanFile } from '../server/api.ts';
import { faultsOf, type Query } from '../server/call.ts';
import { byId, element, toast } from '../widgets/dom.ts';
import { showSheets } from './sheets.ts';

interface PlanFile {
  title: string;
  note: string;
  name: string;
  query: Query;
}

export const NAVIGATOR_FILE: PlanFile = {
  title: 'Routes as GPX',
  note: 'For a navigator',
  name: 'routes.gpx',
  query: { format: 'gpx' },
};

const FILES: PlanFile[] = [
  { title: 'Workbook', note: 'Times, partners, litres and money', name: 'plan.xlsx', query: { format: 'xlsx' } },
  { title: 'Drivers’ sheets', note: 'A file to send on', name: 'sheets.html', query: { format: 'html' } },
  NAVIGATOR_FILE,
  { title: 'GeoPackage', note: 'Every layer, styled for QGIS', name: 'plan.gpkg', query: { format: 'gpkg' } },
  { title: 'Plan as GeoJSON', note: 'Every layer', name: 'plan.geojson', query: { layer: 'routes,legs,events,solo' } },
  {
    title: 'Savings as CSV',
    note: 'A row for each vehicle',
    name: 'routes.csv',
    query: { format: 'csv', layer: 'routes', geometry: 'none' },
  },
  {
    title: 'Timetable as CSV',
    note: 'A row for each leg',
    name: 'legs.csv',
    query: { format: 'csv', layer: 'legs', geometry: 'none' },
  },
];

function saveAs(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function download({ name, query }: PlanFile, vehicle?: string): Promise<void> {
  try {
    toast(`Preparing ${name}…`);
    const content = await fetchPlanFile(await keepPlan(), { ...query, vehicle });
    const { map, start } = state.plan?.summary ?? {};
    saveAs([vehicle ?? map, start?.slice(0, 10), name].filter(Boolean).join('-'), content);
    toast('');
  } catch (error) {
    toast(`The download failed. ${faultsOf(error)[0].message}`);
  }
}

/** Enables a button only while the plan on the screen is that of the fleet. */
export function whenPlanned(control: HTMLButtonElement, also = (): boolean => true): HTMLButtonElement {
  watch(['plan', 'busy', 'selected'], () => {
    control.disabled = state.plan === null || state.busy || !also();
  });
  return control;
}

async function copyLink(): Promise<void> {
  try {
    if (linksToSaved()) await keepPlan();
  } catch (error) {
    return toast(`A fleet of this size is linked by its saved plan. ${faultsOf(error)[0].message}`);
  }
  const link = await linkToView();
  history.replaceState(null, '', link);
  try {
    await navigator.clipboard.writeText(link);
    toast(`Link copied. It restores ${linksToSaved() ? 'this saved plan' : 'this fleet, its settings'} and the view.`);
  } catch {
    // Browsers give the clipboard only to HTTPS and localhost.
    toast('Copy the address from the address bar: it restores this view.');
  }
}

export function startDownloads(): void {
  const menu = byId<HTMLDetailsElement>('downloads');
  const close = (): void => {
    if (menu.contains(document.activeElement)) menu.querySelector('summary')?.focus();
    menu.open = false;
  };
  const entry = (title: string, note: string, act: () => void): HTMLButtonElement => {
    const onclick = (): void => {
      close();
      act();
    };
    return element('button', { type: 'button', onclick }, title, element('small', {}, note));
  };
  const request = entry('Request as JSON', 'Fleet and settings, to open again', () =>
    saveAs(`${state.map?.name}-request.json`, new Blob([`${JSON.stringify(currentRequest(), null, 2)}\n`])),
  );
  watch(['vehicles', 'source'], () => {
    request.disabled = state.vehicles.length === 0 || !isEditable();
  });
  const files = FILES.map((file) => whenPlanned(entry(file.title, file.note, () => download(file))));
  byId('download-list').append(...files, request);
  addEventListener('click', ({ target }) => menu.contains(target as Node) || close());
  addEventListener('keydown', ({ key }) => key === 'Escape' && close());
  byId('copy-link').onclick = copyLink;
  whenPlanned(byId('print-sheets')).onclick = () => showSheets();
}
