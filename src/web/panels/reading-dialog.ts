/** Shows a table's first rows, and lets the user say which column is which and give what the errors ask for. */
import type { TablePreview } from '../../formats/fleet/columns/preview.ts';
import { type Choices, type Reading, readAs, rememberChoices } from '../desk/reading.ts';
import { count } from '../text/words.ts';
import { byId, element, fill, messageList, options } from '../widgets/dom.ts';
import { columnLabel } from './column-labels.ts';

type Labels = [value: string, label: string][];

const OWN = 'own';

const SETTINGS: Record<string, { label: string; values?: Labels; type?: string }> = {
  date_order: {
    label: 'Dates are written',
    values: [
      ['dmy', 'Day first: 31/12/2027'],
      ['mdy', 'Month first: 12/31/2027'],
      ['ymd', 'Year first: 2027/12/31'],
    ],
  },
  profile: {
    label: 'The vehicles are',
    values: [
      ['truck', 'Trucks'],
      ['car', 'Cars'],
    ],
  },
  via_points: {
    label: 'The points along a line are',
    values: [
      ['true', 'Passed through'],
      ['false', 'Left out'],
    ],
  },
  date: { label: 'The day of the trips', type: 'date' },
  timezone: { label: 'Time zone', values: Intl.supportedValuesOf('timeZone').map((zone) => [zone, zone]) },
  encoding: {
    label: 'Letters',
    values: [
      ['utf-8', 'Unicode (UTF-8)'],
      ['windows-1252', 'Western European'],
      ['windows-1250', 'Central European'],
      ['windows-1251', 'Cyrillic'],
      ['windows-1253', 'Greek'],
      ['windows-1254', 'Turkish'],
      ['windows-1257', 'Baltic'],
    ],
  },
};

/** The setting that corrects what a warning says was assumed. */
const ASSUMED: Record<string, string> = {
  assumed_encoding: 'encoding',
  assumed_profile: 'profile',
  ignored_points: 'via_points',
};

function settingControl(name: string, { choices, table }: Reading, change: (choices: Choices) => void): HTMLElement {
  const sheets = { label: 'Sheet', values: table?.sheets.map((sheet): Labels[0] => [sheet, sheet]), type: undefined };
  const { label, values, type = 'text' } = name === 'sheet' ? sheets : (SETTINGS[name] ?? { label: name });
  const control = values
    ? element('select', {}, ...options([['', 'Choose…'], ...values]))
    : element('input', { className: 'entry', type });
  Object.assign(control, { id: `read-${name}`, ariaLabel: label });
  control.value = choices.settings[name] ?? (name === 'sheet' ? table?.sheet : '') ?? '';
  control.onchange = () => {
    // A date box reports each digit of its year.
    if (type === 'date' && control.value.startsWith('0')) return;
    // Another sheet has other headers.
    const columns = name === 'sheet' ? {} : choices.columns;
    change({ columns, settings: { ...choices.settings, [name]: control.value || undefined } });
  };
  return element('label', { className: 'field' }, label, control);
}

function preview(table: TablePreview, choices: Choices, change: (choices: Choices) => void): HTMLElement {
  const pickers = table.headers.map((header, index) => {
    // A header that is empty or repeated cannot name its column.
    const key =
      header && table.headers.indexOf(header) === table.headers.lastIndexOf(header) ? header : `#${index + 1}`;
    const field = (Object.hasOwn(choices.columns, key) ? choices.columns[key] : table.fields[index]) ?? OWN;
    const fields = [...new Set([OWN, ...table.choices, field])];
    const about = { id: `column-${index}`, ariaLabel: `Column ${key}` };
    const picker = element('select', about, ...options(fields.map((each) => [each, columnLabel(each)])));
    picker.value = field;
    picker.classList.toggle('unknown', field === OWN);
    picker.onchange = () => change({ ...choices, columns: { ...choices.columns, [key]: picker.value } });
    return element('td', {}, picker);
  });
  const headers = table.headers.map((header) => element('th', { scope: 'col' }, header));
  const rows = table.rows.map((row) =>
    element('tr', {}, ...table.headers.map((_, index) => element('td', {}, row[index]))),
  );
  return element(
    'table',
    { ariaLabel: 'The first rows' },
    element('thead', {}, element('tr', {}, ...headers), element('tr', {}, ...pickers)),
    element('tbody', {}, ...rows),
  );
}

export function askedSettings({ faults, parsed, table, choices }: Reading): string[] {
  return [
    ...((table?.sheets.length ?? 0) > 1 ? ['sheet'] : []),
    ...faults.flatMap(({ setting }) => (setting && setting !== 'columns' ? setting : [])),
    ...(parsed?.warnings ?? []).flatMap(({ code }) => ASSUMED[code] ?? []),
    ...Object.keys(choices.settings).filter((name) => choices.settings[name]),
  ];
}

/** Each choice has the file read again. Gives the reading that the user accepts, or null. */
export function askHowToRead(first: Reading): Promise<Reading | null> {
  const dialog = byId<HTMLDialogElement>('reading-dialog');
  const accept = byId<HTMLButtonElement>('accept-reading');
  const asked = new Set<string>();
  let reading = first;
  let latest = 0;

  const change = async (choices: Choices): Promise<void> => {
    const turn = ++latest;
    reading = { ...reading, choices };
    draw(true);
    const next = await readAs(first.file, choices);
    if (turn !== latest) return;
    reading = { ...next, table: next.table ?? reading.table };
    draw(false);
  };
  const draw = (isBusy: boolean): void => {
    const { table, choices, faults, parsed } = reading;
    const focused = document.activeElement?.id;
    for (const name of askedSettings(reading)) asked.add(name);
    fill(byId('reading-settings'), ...[...asked].map((name) => settingControl(name, reading, change)));
    fill(byId('reading-table'), table && preview(table, choices, change));
    const remarks = byId('reading-remarks');
    remarks.className = parsed ? 'warning' : 'fault';
    fill(remarks, ...messageList((parsed?.warnings ?? faults).map(({ message }) => message)));
    accept.disabled = isBusy || !parsed;
    accept.textContent = parsed ? `Plan ${count(parsed.request.vehicles.length, 'trip')}` : 'Plan';
    dialog.ariaBusy = `${isBusy}`;
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  };

  return new Promise((resolve) => {
    byId('reading-title').textContent = `Reading ${first.file.name}`;
    draw(false);
    accept.onclick = () => {
      rememberChoices(reading);
      resolve(reading);
      dialog.close();
    };
    byId('cancel-reading').onclick = () => dialog.close();
    // The event comes late, when the dialog may be open again for another file.
    dialog.onclose = () => {
      if (dialog.open) return;
      latest++;
      resolve(null);
    };
    if (!dialog.open) dialog.showModal();
  });
}
