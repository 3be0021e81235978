/** Sorts the errors and warnings of the last plan by the vehicle that each is about. */
import type { Fault } from '../errors.ts';
import { state } from './state.ts';

export interface Remark {
  message: string;
  isError: boolean;
  /** The vehicle's field at fault. */
  field?: string;
}

const VEHICLE_FIELD = /^vehicles\[(\d+)\]\.?(\w*)/;

/** By index into the fleet. Those about no one vehicle are under null. */
export function remarksByVehicle(): Map<number | null, Remark[]> {
  const indexes = new Map(state.vehicles.map(({ id }, index) => [id, index]));
  const remarks = new Map<number | null, Remark[]>();
  const add = (fault: Pick<Fault, 'message' | 'field'> & { vehicle?: string | null }, isError: boolean): void => {
    const [, position, field] = VEHICLE_FIELD.exec(fault.field ?? '') ?? [];
    const index = position ? Number(position) : fault.vehicle ? indexes.get(fault.vehicle) : null;
    // The vehicle has been removed or renamed since.
    if (index === undefined) return;
    const message = position ? fault.message.replace(/^vehicles\[\d+\]\./, '') : fault.message;
    remarks.set(index, [...(remarks.get(index) ?? []), { message, isError, field }]);
  };
  for (const fault of [...state.faults, ...(state.plan?.summary.unroutable ?? [])]) add(fault, true);
  for (const warning of state.plan?.summary.warnings ?? []) add(warning, false);
  return remarks;
}

export function hasError(remarks: Remark[] | undefined): boolean {
  return remarks?.some(({ isError }) => isError) ?? false;
}
