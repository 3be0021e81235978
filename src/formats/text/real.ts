/** A number that keeps its decimal point when whole. GIS programs choose a column's type by how its values are spelled. */
export function spellReal(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} cannot be written to a file.`);
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}
