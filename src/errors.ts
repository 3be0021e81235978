/** Every failure that a user can cause or meet has one of these codes; the number is its HTTP status. */
export const ERROR_STATUS = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  too_large: 413,
  no_road_nearby: 422,
  no_route: 422,
  cannot_arrive_in_time: 422,
  invalid_map: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** One of the things that a name may mean. */
export interface Choice {
  name: string;
  at: [lon: number, lat: number];
}

/** The way or node that a warning or a refusal is about. */
export interface Cause {
  /** A node has both: its own id, and that of a way that it lies on. A map from GeoJSON may have neither. */
  osm_way_id: number | null;
  osm_node_id: number | null;
  /** As `key=value`, or a few words where no tag is at fault. */
  tag: string;
  /** The road's name and number. */
  road: string | null;
  at: [lon: number, lat: number];
}

/** One field or one vehicle at fault. */
export interface Fault {
  message: string;
  code?: ErrorCode;
  field?: string;
  vehicle?: string;
  /** The setting that would mend it, such as `date_order`. */
  setting?: string;
  choices?: Choice[];
  /** The ways and nodes that keep a vehicle from its destination. */
  causes?: Cause[];
}

/** A failure whose message is written for the user: it gives the value and the remedy. */
export class PlatoonError extends Error {
  override readonly name = 'PlatoonError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly faults: readonly Fault[] = [],
    /** What else a client needs in order to mend it. These are members of the API's problem document. */
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

const FAULTS_IN_MESSAGE = 10;

/** One error for many faults. The message quotes the first few, and `faults` keeps them all. */
export function errorFromFaults(code: ErrorCode, faults: readonly Fault[]): PlatoonError {
  const quoted = faults.slice(0, FAULTS_IN_MESSAGE).map((fault) => fault.message);
  if (faults.length > quoted.length) quoted.push(`And ${faults.length - quoted.length} more.`);
  return new PlatoonError(code, quoted.join(' '), faults);
}
