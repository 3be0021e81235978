/** A task is a function that a worker thread can be asked to run, and these are the messages that ask. */
import type { MessagePort } from 'node:worker_threads';
import type { Place } from '../../network/places/place.ts';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { Customization } from '../../routing/hierarchy/customize.ts';
import type { Router } from '../../routing/router.ts';
import type { BorrowedDatabase } from './lent-database.ts';

export interface TaskContext {
  /** Only for a job that was given a map. */
  readonly router: Router;
  /** The user's stored places on that map, for `PlanOptions.places`. */
  readonly places: Place[];
  /** Only for a job that was given the database. */
  readonly db: BorrowedDatabase;
  /** Poll this in long work, and throw when it is true. */
  shouldStop(): boolean;
}

export interface Task<Input, Output> {
  module: string;
  name: string;
  run(input: Input, context: TaskContext): Output | Promise<Output>;
}

/**
 * `module` is the caller's `import.meta.url`, and `name` the name that it exports the task under. Input and output
 * must survive `structuredClone`; an output's `bytes` are moved rather than copied. A task that is stopped to make
 * room for another is run again from the start.
 */
export function defineTask<Input, Output>(
  module: string,
  name: string,
  run: Task<Input, Output>['run'],
): Task<Input, Output> {
  return { module, name, run };
}

/** Serialized into shared memory, so that a job does not copy them. A thread unpacks each `version` once. */
export interface Packed {
  version: number;
  bytes: Uint8Array;
}

export interface RunOrder {
  kind: 'run';
  module: string;
  name: string;
  input: unknown;
  map?: { id: string; customizations: Customization[]; places?: Packed; overrides?: Packed };
  database?: MessagePort;
}

export type Order =
  RunOrder | { kind: 'hold'; id: string; map: CompiledMap } | { kind: 'release'; id: string } | { kind: 'collect' };
