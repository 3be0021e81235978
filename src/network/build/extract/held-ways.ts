import { Column } from '../../column.ts';

/** Ways that may turn out to matter once the whole file is read. Their nodes are OSM ids, not yet in the node table. */
export class HeldWays {
  private readonly keys = new Column(Float64Array);
  private readonly ends = new Column(Uint32Array);
  private readonly nodes = new Column(Float64Array);

  /** Once it holds `budget` nodes, it takes no more ways. */
  constructor(private readonly budget: number) {}

  add(key: number, nodes: readonly number[]): void {
    if (this.nodes.length + nodes.length > this.budget) return;
    for (const node of nodes) this.nodes.push(node);
    this.keys.push(key);
    this.ends.push(this.nodes.length);
  }

  forEach(visit: (key: number, nodes: Float64Array) => void): void {
    for (let way = 0, begin = 0; way < this.keys.length; begin = this.ends.values[way++]) {
      visit(this.keys.values[way], this.nodes.values.subarray(begin, this.ends.values[way]));
    }
  }
}
