type Numbers = Float64Array | Int32Array | Uint32Array;

/** A typed array that grows. */
export class Column<T extends Numbers> {
  /** Longer than `length`, and replaced as it grows. */
  values: T;
  length = 0;

  constructor(private readonly type: new (length: number) => T) {
    this.values = new type(64);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const values = new this.type(2 * this.length);
      values.set(this.values);
      this.values = values;
    }
    this.values[this.length++] = value;
  }
}
