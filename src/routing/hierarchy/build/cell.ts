/** A piece of the road map as an undirected graph. Cutting a link takes its states out of the search graph. */
export interface Cell {
  /** How many cuts it took to set this cell apart. */
  level: number;
  /** By node: its place on a plane. */
  x: Float32Array;
  y: Float32Array;
  /** By node: the states that join it to other cells. */
  outerStates: Uint32Array;
  /** By link: its two nodes, the states that run between them either way, and its number in the whole map. */
  a: Uint32Array;
  b: Uint32Array;
  states: Uint32Array;
  id: Uint32Array;
}

/** What a cut depends on. */
export type Graph = Pick<Cell, 'x' | 'y' | 'a' | 'b' | 'states'>;

function emptyCell(level: number, nodes: number, links: number): Cell {
  return {
    level,
    x: new Float32Array(nodes),
    y: new Float32Array(nodes),
    outerStates: new Uint32Array(nodes),
    a: new Uint32Array(links),
    b: new Uint32Array(links),
    states: new Uint32Array(links),
    id: new Uint32Array(links),
  };
}

/** For each node, the least node that it is joined to by links within its own side. */
function components({ a, b }: Cell, side: Uint8Array): Uint32Array {
  const root = new Uint32Array(side.length);
  for (let node = 0; node < root.length; node++) root[node] = node;
  const find = (start: number): number => {
    let node = start;
    for (; root[node] !== node; node = root[node]) root[node] = root[root[node]];
    return node;
  };
  for (let link = 0; link < a.length; link++) {
    if (side[a[link]] !== side[b[link]]) continue;
    const one = find(a[link]);
    const other = find(b[link]);
    root[Math.max(one, other)] = Math.min(one, other);
  }
  for (let node = 0; node < root.length; node++) root[node] = root[root[node]];
  return root;
}

/** The connected cells that are left without the links between the two sides. Lone nodes are left out. */
export function splitCell(cell: Cell, side: Uint8Array): Cell[] {
  const { a, b } = cell;
  const root = components(cell, side);
  const place = new Uint32Array(root.length);
  const nodes = new Uint32Array(root.length);
  const links = new Uint32Array(root.length);
  for (let node = 0; node < root.length; node++) place[node] = nodes[root[node]]++;
  for (let link = 0; link < a.length; link++) if (side[a[link]] === side[b[link]]) links[root[a[link]]]++;

  const parts: Cell[] = [];
  const partOf = new Int32Array(root.length).fill(-1);
  for (let node = 0; node < root.length; node++) {
    if (links[node] > 0) partOf[node] = parts.push(emptyCell(cell.level + 1, nodes[node], links[node])) - 1;
    else partOf[node] = partOf[root[node]];
    if (partOf[node] < 0) continue;
    const part = parts[partOf[node]];
    part.x[place[node]] = cell.x[node];
    part.y[place[node]] = cell.y[node];
    part.outerStates[place[node]] = cell.outerStates[node];
  }
  for (let link = a.length - 1; link >= 0; link--) {
    const from = a[link];
    const to = b[link];
    if (side[from] === side[to]) {
      const part = parts[partOf[from]];
      const at = --links[root[from]];
      part.a[at] = place[from];
      part.b[at] = place[to];
      part.states[at] = cell.states[link];
      part.id[at] = cell.id[link];
      continue;
    }
    if (partOf[from] >= 0) parts[partOf[from]].outerStates[place[from]] += cell.states[link];
    if (partOf[to] >= 0) parts[partOf[to]].outerStates[place[to]] += cell.states[link];
  }
  return parts;
}
