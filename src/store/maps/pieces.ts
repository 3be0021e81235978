/**
 * Plain data, of JSON and typed arrays in any nesting, as a run of equal pieces of bytes and back. The run is the
 * length of a JSON outline, the outline, and then the bytes of each array that the outline names.
 */
import { sharedArray } from '../../threads.ts';

const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};
type ArrayName = keyof typeof ARRAY_TYPES;
type TypedArray = ArrayBufferView & { length: number; [Symbol.toStringTag]: ArrayName };

/** What stands in the outline for a value that JSON lacks. An array that is met twice has one number. */
type Stand = { $array?: number; type: ArrayName; length: number; $number?: string };

const bytesOf = (array: ArrayBufferView): Buffer => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** `set` and `copy` move shared memory a byte at a time unless both sides are aligned. `fill` uses memcpy. */
function copy(source: Uint8Array, target: Buffer, at: number): void {
  if (source.length > 0) target.fill(source, at, at + source.length);
}

export function* toPieces(value: unknown, pieceBytes: number): Generator<Buffer> {
  const arrays = new Map<TypedArray, number>();
  const outline = JSON.stringify(value, function (this: Record<string, unknown>, key, each) {
    // `each` has been through toJSON, which a Buffer has.
    const original = this[key];
    if (typeof each === 'number' && !Number.isFinite(each)) return { $number: String(each) };
    if (!ArrayBuffer.isView(original)) return each;
    const array = original as TypedArray;
    if (!arrays.has(array)) arrays.set(array, arrays.size);
    return { $array: arrays.get(array), type: array[Symbol.toStringTag], length: array.length };
  });
  const text = Buffer.from(outline);
  let piece = Buffer.allocUnsafe(pieceBytes);
  let filled = 0;
  for (let bytes of [Uint32Array.of(text.length), text, ...arrays.keys()].map(bytesOf)) {
    while (bytes.length > 0) {
      const part = bytes.subarray(0, pieceBytes - filled);
      copy(part, piece, filled);
      filled += part.length;
      bytes = bytes.subarray(part.length);
      if (filled < pieceBytes) continue;
      yield piece;
      piece = Buffer.allocUnsafe(pieceBytes);
      filled = 0;
    }
  }
  if (filled > 0) yield piece.subarray(0, filled);
}

/** Puts back, in place, what each stand stands for. As a reviver of `JSON.parse` it takes several times as long. */
function revive(value: unknown, arrays: ArrayBufferView[]): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const { $number, $array, type, length } = value as Stand;
  if ($number !== undefined) return Number($number);
  if ($array !== undefined) {
    arrays[$array] ??= sharedArray<ArrayBufferView>(ARRAY_TYPES[type], length);
    return arrays[$array];
  }
  const parts = value as Record<string | number, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (typeof parts[key] === 'object') parts[key] = revive(parts[key], arrays);
  }
  return value;
}

/** Each array gets shared memory of its own. Undefined if the pieces run out. */
export async function fromPieces(pieces: AsyncIterator<Uint8Array>): Promise<unknown> {
  let rest: Uint8Array = new Uint8Array();
  async function fill(array: ArrayBufferView): Promise<boolean> {
    const bytes = bytesOf(array);
    for (let filled = 0; filled < bytes.length; ) {
      if (rest.length === 0) {
        const next = await pieces.next();
        if (next.done) return false;
        rest = next.value;
      }
      const part = rest.subarray(0, bytes.length - filled);
      copy(part, bytes, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
    }
    return true;
  }

  const length = new Uint32Array(1);
  if (!(await fill(length))) return undefined;
  const text = Buffer.alloc(length[0]);
  if (!(await fill(text))) return undefined;
  const arrays: ArrayBufferView[] = [];
  const value = revive(JSON.parse(text.toString()), arrays);
  for (const array of arrays) if (!(await fill(array))) return undefined;
  return value;
}
