/** The choice of map, the link and the downloads. */
import { faultsOf, fetchSaved } from '../api.ts';
import { byId, element, fill, toast } from '../dom.ts';
import { currentRequest } from '../fleet.ts';
import { linkToView } from '../link.ts';
import { openExample } from '../open.ts';
import { keepPlan } from '../planner.ts';
import { state, watch } from '../state.ts';
import { decimal, distance } from '../words.ts';

interface Download {
  title: string;
  note: string;
  file: string;
  isReady(): boolean;
  content(): Promise<string>;
}

const hasPlan = (): boolean => state.plan !== null && !state.busy;

function table(title: string, note: string, layer: 'routes' | 'legs'): Download {
  const content = async (): Promise<string> => fetchSaved(await keepPlan(), { format: 'csv', layer });
  return { title, note, file: `${layer}.csv`, isReady: hasPlan, content };
}

const DOWNLOADS: Download[] = [
  {
    title: 'Plan as GeoJSON',
    note: 'Every layer, for QGIS',
    file: 'plan.geojson',
    isReady: hasPlan,
    content: async () => state.plan?.text ?? '',
  },
  table('Savings as CSV', 'A row for each vehicle', 'routes'),
  table('Timetable as CSV', 'A row for each leg', 'legs'),
  {
    title: 'Request as JSON',
    note: 'Fleet and settings, to open again',
    file: 'request.json',
    isReady: () => state.vehicles.length > 0,
    content: async () => `${JSON.stringify(currentRequest(), null, 2)}\n`,
  },
];

async function save({ file, content }: Download): Promise<void> {
  try {
    const href = URL.createObjectURL(new Blob([await content()]));
    element('a', { href, download: `${state.map?.name}-${file}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    toast(`The download failed. ${faultsOf(error)[0].message}`);
  }
}

function startDownloads(): void {
  const menu = byId<HTMLDetailsElement>('downloads');
  const close = (): void => {
    if (menu.contains(document.activeElement)) menu.querySelector('summary')?.focus();
    menu.open = false;
  };
  for (const download of DOWNLOADS) {
    const button = element('button', { type: 'button' }, download.title, element('small', {}, download.note));
    button.onclick = () => {
      close();
      save(download);
    };
    byId('download-list').append(button);
    watch(['plan', 'busy', 'vehicles'], () => {
      button.disabled = !download.isReady();
    });
  }
  addEventListener('click', ({ target }) => menu.contains(target as Node) || close());
  addEventListener('keydown', ({ key }) => key === 'Escape' && close());
}

async function copyLink(): Promise<void> {
  const link = await linkToView();
  history.replaceState(null, '', link);
  try {
    await navigator.clipboard.writeText(link);
    toast('Link copied. It restores this fleet, its settings and the view.');
  } catch {
    // Browsers give the clipboard only to HTTPS and localhost.
    toast('Copy the address from the address bar: it restores this view.');
  }
}

export function startTopBar(): void {
  const picker = byId<HTMLSelectElement>('map-picker');
  fill(picker, ...state.maps.map(({ name }) => element('option', { value: name }, name)));
  picker.hidden = false;
  picker.onchange = () => openExample(state.maps[picker.selectedIndex]);
  watch(['map'], () => {
    const { map } = state;
    if (!map) return;
    picker.value = map.name;
    document.title = `${map.name} · Platoon Router`;
    byId('map-facts').textContent = `${distance(1000 * map.length_km)} of road · ${decimal(map.nodes)} nodes`;
  });
  byId('copy-link').onclick = copyLink;
  startDownloads();
}
