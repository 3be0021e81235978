/** The z, x and y of the tile that holds a position. */
export function tileAt([lon, lat]: readonly number[], z: number): [number, number, number] {
  const row = 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);
  return [z, Math.floor((lon / 360 + 0.5) * 2 ** z), Math.floor(row * 2 ** z)];
}
