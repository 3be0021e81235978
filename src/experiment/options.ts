/** What a study can be asked. Messages name an option as its flag. */
import { z } from 'zod';
import { errorFromFaults, type Fault } from '../errors.ts';
import { planRequestSchema } from '../planning/problem/request.ts';
import { MASTER_RULES, NETWORK_DEFAULTS, PRUNINGS, STUDY_DEFAULTS } from './defaults.ts';

/** A value that is given twice is studied once. */
const listOf = <T>(item: z.ZodType<T>) =>
  z
    .array(item)
    .min(1)
    .max(21)
    .transform((items) => [...new Set(items)]);
const shares = listOf(z.number().min(0).max(1)).transform((values) => values.sort((a, b) => a - b));

const schema = z.strictObject({
  seed: z.int(),
  iterations: z.int().min(1).max(10_000),
  vehicles: z.int().min(2).max(1000),
  spawn_diameter_m: z.number().min(0).max(1e7),
  /** By default the paper's, or less on a map that is too small for it. */
  min_route_km: z.number().min(0).max(1e5).optional(),
  master_rule: z.enum(MASTER_RULES),
  tau: shares,
  xi: shares,
  algorithms: listOf(planRequestSchema.shape.algorithm.unwrap()),
  /** A larger square would not lie flat enough on the globe. */
  area_km: z.number().min(1).max(2000),
  nodes: z.int().min(2).max(1000),
  edges: z.int().min(1).max(20_000),
  dropout: z.number().min(0).lt(1),
  pruning: z.enum(PRUNINGS),
});

export type StudyOptions = z.output<typeof schema>;
export type Algorithm = StudyOptions['algorithms'][number];

export function keptEdges({ edges, dropout }: StudyOptions): number {
  return Math.round(edges * (1 - dropout));
}

function flagFault(name: PropertyKey, problem: string): Fault {
  return { field: String(name), message: `--${String(name).replaceAll('_', '-')}: ${problem}.` };
}

function networkFaults(options: StudyOptions): Fault[] {
  const { nodes, edges, dropout, pruning } = options;
  // A one-way edge is an ordered pair of nodes, and a two-way edge an unordered one.
  const most = (nodes * (nodes - 1)) / (pruning.endsWith('one-way') ? 1 : 2);
  if (edges > most) return [flagFault('edges', `${nodes} nodes have only ${most}, not ${edges}. Lower it`)];
  return keptEdges(options) > 0 ? [] : [flagFault('dropout', `${dropout} of ${edges} edges leaves none. Lower it`)];
}

/** Fills in the defaults, and refuses by name each option that is out of range or has no meaning on a map. */
export function readStudyOptions(given: Record<string, unknown>, onMap = false): StudyOptions {
  const result = schema.safeParse({ ...STUDY_DEFAULTS, ...NETWORK_DEFAULTS, ...given });
  const faults = result.success
    ? networkFaults(result.data)
    : result.error.issues.map(({ path: [name], message }) =>
        flagFault(name, `${given[name as string]} will not do. ${message}`),
      );
  const unused = Object.keys(NETWORK_DEFAULTS).filter((name) => onMap && name in given);
  const refusals = unused.map((name) => flagFault(name, 'it describes a random network. Leave it, or --map, out'));
  if (result.success && faults.length + refusals.length === 0) return result.data;
  throw errorFromFaults('invalid_request', refusals.length > 0 ? refusals : faults);
}
