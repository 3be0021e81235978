/** The paper's Table 2, and our choices where it is silent. With no imports, so the command's help can show them. */

export const PRUNINGS = ['random-one-way', 'random-two-way', 'shortest-one-way', 'shortest-two-way'] as const;
export const MASTER_RULES = ['longest', 'random', 'repeated'] as const;
export const PAPER_ROUTE_KM = 500;

export const STUDY_DEFAULTS = {
  seed: 1,
  iterations: 100,
  vehicles: 10,
  spawn_diameter_m: 1000,
  master_rule: 'longest',
  tau: [0, 0.5, 1],
  xi: [0, 0.18, 0.5, 1],
  algorithms: ['dijkstra', 'astar-fatigue'],
} as const;

/** These describe a random network, so they mean nothing on a map. */
export const NETWORK_DEFAULTS = {
  area_km: 1000,
  nodes: 100,
  edges: 500,
  dropout: 0.2,
  // The paper's edges are directed, and it names nothing that the pruning goes by.
  pruning: 'random-one-way',
} as const;
