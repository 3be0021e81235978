/** Builds UTF-8 output in one growing buffer. Positions, the bulk of a plan, go in as digits and are never strings. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';

/** The most that a position and the punctuation after it take: `-179.1234567,-89.1234567],[`. */
const POSITION_BYTES = 28;
const FIRST_BYTES = 1 << 16;
const PIECE_BYTES = 1 << 18;
const [MINUS, ZERO, COMMA, OPEN, CLOSE] = Buffer.from('-0,[]');

/** Four characters for each number, as one little-endian word. */
function wordTable(count: number, spell: (n: number) => string): Uint32Array {
  const bytes = Buffer.from(Array.from({ length: count }, (_, n) => spell(n)).join(''));
  return Uint32Array.from({ length: count }, (_, n) => bytes.readUInt32LE(4 * n));
}

const POINT_AND_THREE_DIGITS = wordTable(1000, (n) => `.${String(n).padStart(3, '0')}`);
const FOUR_DIGITS = wordTable(10_000, (n) => String(n).padStart(4, '0'));

/** Writes degrees with seven decimals, and returns where they end. */
function writeDegrees(view: DataView, start: number, units: number): number {
  let at = start;
  if (units < 0) view.setUint8(at++, MINUS);
  const size = Math.abs(units) | 0;
  const whole = (size / UNITS_PER_DEGREE) | 0;
  const fraction = (size - whole * UNITS_PER_DEGREE) | 0;
  const high = (fraction / 10_000) | 0;
  if (whole >= 100) view.setUint8(at++, ZERO + ((whole / 100) | 0));
  if (whole >= 10) view.setUint8(at++, ZERO + (((whole / 10) | 0) % 10));
  view.setUint8(at, ZERO + (whole % 10));
  view.setUint32(at + 1, POINT_AND_THREE_DIGITS[high], true);
  view.setUint32(at + 5, FOUR_DIGITS[fraction - high * 10_000], true);
  return at + 9;
}

export class ByteWriter {
  length = 0;
  private bytes = Buffer.allocUnsafeSlow(FIRST_BYTES);
  private view = new DataView(this.bytes.buffer);

  /** It holds enough to pass on. */
  get isFull(): boolean {
    return this.length >= PIECE_BYTES;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** `[lon,lat],[lon,lat],…` for longitudes and latitudes in turn. */
  positions(points: Int32Array): void {
    this.reserve((points.length / 2) * POSITION_BYTES);
    const { view } = this;
    let at = this.length;
    for (let index = 0; index < points.length; index += 2) {
      if (index > 0) view.setUint8(at++, COMMA);
      view.setUint8(at, OPEN);
      at = writeDegrees(view, at + 1, points[index]);
      view.setUint8(at, COMMA);
      at = writeDegrees(view, at + 1, points[index + 1]);
      view.setUint8(at++, CLOSE);
    }
    this.length = at;
  }

  /** Empties the writer. The bytes have an `ArrayBuffer` to themselves, so a worker can transfer them. */
  takeBytes(): Uint8Array {
    const { buffer } = Buffer.allocUnsafeSlow(this.length);
    const taken = new Uint8Array(buffer);
    this.bytes.copy(taken, 0, 0, this.length);
    this.length = 0;
    return taken;
  }

  /** Empties the writer. */
  takeText(): string {
    const text = this.bytes.toString('utf8', 0, this.length);
    this.length = 0;
    return text;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.resize(Math.max(this.length + count, 2 * this.bytes.length));
  }

  private resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** Gathers short texts into pieces of UTF-8. */
export function* inPieces(texts: Iterable<string>): Iterable<Uint8Array> {
  const writer = new ByteWriter();
  for (const text of texts) {
    writer.text(text);
    if (writer.isFull) yield writer.takeBytes();
  }
  yield writer.takeBytes();
}
