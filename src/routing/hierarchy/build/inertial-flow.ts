/**
 * Inertial flow (Schild and Sommer): line the nodes up along a compass direction, and find the least cut between the
 * first and the last of them. The two ends then grow, keeping the flow found so far, which gives ever more even cuts.
 * The cut with the fewest states for each node on its smaller side wins.
 *
 * That takes more than linear time. So a large cell is cut in a small copy, and one flow then mends that cut in a band
 * around it.
 */
import type { Graph } from './cell.ts';
import { type Clumped, clump } from './clump.ts';
import { type End, Flow, SINK, SOURCE } from './flow.ts';

const DIRECTIONS = 4;
/** The shares of the nodes that each end holds in turn. */
const END_SHARES = [0.2, 0.3, 0.4];
const LARGE_NODES = 2000;
/** Around a hub of very many roads, nearly all nodes join one clump. */
const FEWEST_CLUMPS = 50;
/** The band takes this share of the nodes of each side. */
const BAND_SHARE = 0.35;

/** The nodes in their order along a direction, to within a bucket's width. */
function lineUp({ x, y }: Graph, radians: number): Uint32Array {
  const count = x.length;
  const [east, north] = [Math.cos(radians), Math.sin(radians)];
  let least = Infinity;
  let most = -Infinity;
  for (let node = 0; node < count; node++) {
    const along = x[node] * east + y[node] * north;
    if (along < least) least = along;
    if (along > most) most = along;
  }
  const scale = (count - 1) / (most - least + 1);
  const bucket = new Uint32Array(count);
  const start = new Uint32Array(count + 1);
  for (let node = 0; node < count; node++) {
    bucket[node] = (x[node] * east + y[node] * north - least) * scale;
    start[bucket[node] + 1]++;
  }
  for (let k = 0; k < count; k++) start[k + 1] += start[k];
  const order = new Uint32Array(count);
  for (let node = 0; node < count; node++) order[start[bucket[node]]++] = node;
  return order;
}

/** The best cut that a flow has shown so far. */
class BestCut {
  readonly side: Uint8Array;
  /** Its states for each node on its smaller side. */
  score = Infinity;

  constructor(private readonly flow: Flow) {
    this.side = new Uint8Array(flow.end.length);
  }

  /** Of a flow at its maximum, with so many nodes at each end: tries the least cut nearest to each. */
  consider(sources: number, sinks: number): void {
    if (2 * this.weigh(SOURCE, sources) >= this.side.length) return;
    this.flow.search(this.flow.rim(SINK), SINK);
    this.weigh(SINK, sinks);
  }

  private weigh(from: End, endSize: number): number {
    const { flow, side } = this;
    const size = endSize + flow.freeReached;
    const score = flow.total / Math.min(size, side.length - size);
    if (score < this.score) {
      this.score = score;
      flow.markSide(from, side);
    }
    return size;
  }
}

/** Frees the nodes of one end that lie nearest to the other, and gives how many it keeps. */
function freeBand({ end, first, head }: Flow, of: End, rim: number[]): number {
  let size = 0;
  for (let node = 0; node < end.length; node++) if (end[node] === of) size++;
  const most = Math.floor(BAND_SHARE * size);
  const band = rim.slice(0, most);
  for (const node of band) end[node] = 0;
  for (const node of band) {
    for (let arc = first[node]; arc < first[node + 1] && band.length < most; arc++) {
      if (end[head[arc]] !== of) continue;
      end[head[arc]] = 0;
      band.push(head[arc]);
    }
  }
  return size - band.length;
}

function mend({ graph, clumpOf }: Clumped, flow: Flow): Uint8Array {
  const rough = bisect(graph);
  flow.clear();
  for (let node = 0; node < clumpOf.length; node++) flow.end[node] = rough[clumpOf[node]] ? SOURCE : SINK;
  const rims = [flow.rim(SOURCE), flow.rim(SINK)];
  const [sources, sinks] = [freeBand(flow, SOURCE, rims[0]), freeBand(flow, SINK, rims[1])];
  flow.maximize(Infinity);
  const best = new BestCut(flow);
  best.consider(sources, sinks);
  return best.side;
}

/** For each node of a connected cell of at least five, its side of a small and even cut: 0 or 1. */
export function bisect(cell: Graph): Uint8Array {
  const count = cell.x.length;
  const flow = new Flow(cell);
  const small = count > LARGE_NODES ? clump(cell, flow) : undefined;
  if (small && small.graph.x.length >= FEWEST_CLUMPS) return mend(small, flow);
  const best = new BestCut(flow);
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const order = lineUp(cell, (Math.PI * direction) / DIRECTIONS);
    flow.clear();
    let endSize = 0;
    for (const share of END_SHARES) {
      for (; endSize < Math.floor(share * count); endSize++) {
        flow.end[order[endSize]] = SOURCE;
        flow.end[order[count - 1 - endSize]] = SINK;
      }
      if (!flow.maximize((best.score * count) / 2)) break;
      best.consider(endSize, endSize);
    }
  }
  return best.side;
}
