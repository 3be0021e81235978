/** A four-way heap of integers by cost, in typed arrays that are reused. An item may be in it more than once. */
export class MinHeap {
  size = 0;
  private items = new Uint32Array(1024);
  private costs = new Float64Array(1024);

  get leastCost(): number {
    return this.size > 0 ? this.costs[0] : Infinity;
  }

  push(item: number, cost: number): void {
    if (this.size === this.items.length) this.grow();
    const { items, costs } = this;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 2;
      if (costs[parent] <= cost) break;
      items[at] = items[parent];
      costs[at] = costs[parent];
      at = parent;
    }
    items[at] = item;
    costs[at] = cost;
  }

  pop(): number {
    const { items, costs } = this;
    const least = items[0];
    const size = --this.size;
    const cost = costs[size];
    let at = 0;
    for (let child = 1; child < size; child = 4 * at + 1) {
      let best = child;
      const end = Math.min(child + 4, size);
      for (let other = child + 1; other < end; other++) if (costs[other] < costs[best]) best = other;
      if (costs[best] >= cost) break;
      items[at] = items[best];
      costs[at] = costs[best];
      at = best;
    }
    items[at] = items[size];
    costs[at] = cost;
    return least;
  }

  private grow(): void {
    const { items, costs } = this;
    this.items = new Uint32Array(2 * items.length);
    this.costs = new Float64Array(2 * costs.length);
    this.items.set(items);
    this.costs.set(costs);
  }
}
