/** What the server has its workers do with overrides. */
import { defineTask } from '../workers/task.ts';
import { type Asked, locateNew, locateOverrides, wayNear } from './overrides.ts';

const HERE = import.meta.url;

export const locateOverridesTask = defineTask(HERE, 'locateOverridesTask', (overrides: Asked[], { router }) =>
  locateOverrides(router.network, overrides),
);

export const locateNewTask = defineTask(
  HERE,
  'locateNewTask',
  ({ mapName, asked }: { mapName: string; asked: Asked }, { router }) => locateNew(router.network, mapName, asked),
);

export const wayNearTask = defineTask(
  HERE,
  'wayNearTask',
  ({ at, radiusM }: { at: [number, number]; radiusM: number }, { router }) => wayNear(router.network, at, radiusM),
);
