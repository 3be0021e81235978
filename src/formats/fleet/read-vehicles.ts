/** Turns a fleet's table into the vehicles of a request, and shows how it was understood, even where it is refused. */
import { errorFromFaults, PlatoonError } from '../../errors.ts';
import type { Notice } from '../../planning/describe/document.ts';
import type { PlanRequest, VehicleRequest } from '../../planning/problem/request.ts';
import { quote } from '../text/spelling.ts';
import { assumeProfiles } from './assume-profile.ts';
import { zoneOf } from './cells/zones.ts';
import { EXACT } from './columns/headers.ts';
import type { Mapping } from './columns/mapping.ts';
import { type Columns, cellOf, matchColumns } from './columns/match-columns.ts';
import { previewOf, type TablePreview } from './columns/preview.ts';
import { joinTrips } from './join-trips.ts';
import { Notes } from './notes.ts';
import { readTrips } from './read-trips.ts';
import type { TimeSettings } from './row-times.ts';
import type { FleetTable } from './tables/table.ts';

/** The zone of every row, if they all name the same. It is then the plan's own. */
function commonZone({ rows }: FleetTable, columns: Columns): string | undefined {
  const column = columns.find('timezone');
  const isCommon =
    column?.values.size === 1 && !columns.find('to_timezone') && rows.every((row) => cellOf(row, column) !== '');
  return isCommon ? zoneOf(String([...column.values][0])) : undefined;
}

/** With an id for each row, rows are never joined, but a truck in two places at once is worth a word. */
function warnOfSharedTrucks(table: FleetTable, columns: Columns, notes: Notes): void {
  const truck = columns.passedOver.find(({ field }) => field === 'truck');
  if (!truck || truck.values.size === table.rows.filter((row) => cellOf(row, truck) !== '').length) return;
  const remedy = `To plan them as its trips in turn, set columns to ${quote(`${truck.header}=truck`)}`;
  notes.add(
    'shared_truck',
    `Some rows share a ${quote(truck.header)}, but each has an id, so each is a vehicle. ${remedy}.`,
  );
}

/** A planner's "hours driven" does not say that a break came after them. Only the field's own name leaves that to its default. */
function assumeNoBreak(vehicles: VehicleRequest[], columns: Columns, notes: Notes): void {
  const today = columns.find('driven_today_s');
  if (!today || today.rank === EXACT || columns.find('driven_since_break_s')) return;
  for (const vehicle of vehicles) {
    if (!vehicle.driven_today_s) continue;
    vehicle.driven_since_break_s = vehicle.driven_today_s;
    notes.add(
      'assumed_time',
      `The hours in ${quote(today.header)} were taken as driven with no break since. If drivers have had one, add a column "Driven since break".`,
    );
  }
}

export interface TableSettings extends TimeSettings {
  profile?: VehicleRequest['profile'];
  timezone?: string | null;
}

export interface ReadTable {
  fleet: Pick<PlanRequest, 'vehicles' | 'timezone'>;
  table: TablePreview;
}

export function readVehicles(
  table: FleetTable,
  mapping: Mapping,
  settings: TableSettings,
  warnings: Notice[],
): ReadTable {
  const { columns, faults } = matchColumns(table, mapping);
  const preview = previewOf(table, columns);
  const notes = new Notes(table.words);
  try {
    const unused = mapping.entries.filter(
      (entry) => !table.headers.some((header, index) => mapping.find(header, index) === entry),
    );
    const absent = `The setting columns names ${unused.map(({ header }) => quote(header)).join(', ')}, which the table does not have.`;
    if (faults.length > 0)
      throw errorFromFaults(
        'invalid_request',
        unused.length > 0 ? [{ message: absent, setting: 'columns' }, ...faults] : faults,
      );
    if (unused.length > 0) notes.add('unused_mapping', absent);

    const timezone = settings.timezone === undefined ? commonZone(table, columns) : undefined;
    const trips = readTrips(table, columns, settings, timezone === undefined, notes);
    const vehicles = joinTrips(trips, notes);
    warnOfSharedTrucks(table, columns, notes);
    assumeNoBreak(vehicles, columns, notes);
    if (!settings.profile) assumeProfiles(vehicles, columns, notes);
    warnings.push(...notes.warnings());
    return { fleet: timezone ? { vehicles, timezone } : { vehicles }, table: preview };
  } catch (error) {
    if (!(error instanceof PlatoonError)) throw error;
    throw new PlatoonError(error.code, error.message, error.faults, { table: preview });
  }
}
