/** Sorts the errors and warnings of the last plan by the vehicle that each is about. */
import type { Fault } from '../../errors.ts';
import { derived, state } from './state.ts';

export interface Remark extends Pick<Fault, 'message' | 'choices' | 'causes'> {
  isError: boolean;
  code?: string;
  /** The vehicle's field at fault. */
  field?: string;
  /** Which of its stops, if that is the field. */
  stop?: number;
}

const VEHICLE_FIELD = /^vehicles\[(\d+)\]\.?(\w*)(?:\[(\d+)\])?/;

/** By index into the fleet, errors first. Those about no one vehicle are under null. */
export const remarksByVehicle: () => Map<number | null, Remark[]> = derived(['vehicles', 'plan', 'faults'], () => {
  const indexes = new Map(state.vehicles.map(({ id }, index) => [id, index]));
  const remarks = new Map<number | null, Remark[]>();
  const add = (fault: Omit<Remark, 'isError'> & { vehicle?: string | null }, isError: boolean): void => {
    const [, position, field, stop] = VEHICLE_FIELD.exec(fault.field ?? '') ?? [];
    const named = fault.vehicle ? indexes.get(fault.vehicle) : null;
    // A saved plan has no row for a vehicle that it could not route.
    const index = position ? Number(position) : state.source === 'saved' ? (named ?? null) : named;
    // The vehicle has been removed or renamed since.
    if (index === undefined) return;
    const message = position ? fault.message.replace(/^vehicles\[\d+\]\./, '') : fault.message;
    const own = remarks.get(index) ?? [];
    own.push({ ...fault, message, isError, field, stop: stop ? Number(stop) : undefined });
    remarks.set(index, own);
  };
  for (const fault of [...state.faults, ...(state.plan?.summary.unroutable ?? [])]) add(fault, true);
  for (const warning of state.plan?.summary.warnings ?? []) add(warning, false);
  return remarks;
});

export function remarksOf(index: number | null): Remark[] {
  return remarksByVehicle().get(index) ?? [];
}

export function hasError(index: number): boolean {
  return remarksOf(index).some(({ isError }) => isError);
}

export function hasWarning(index: number): boolean {
  return remarksOf(index).some(({ isError }) => !isError);
}
