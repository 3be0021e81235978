/** A ferry's access and limits are often tagged on its route relation, and not on its ways. */
import type { Tags } from '../elements.ts';
import { ACCESS_KEYS } from './access.ts';

const INHERITED = new RegExp(`^(ferry|toll.*|${ACCESS_KEYS})$`);

export function isFerry(tags: Tags): boolean {
  return /^(ferry|shuttle_train)$/.test(tags.get('route') ?? '');
}

/** The way's own tags win, and one that bars all vehicles stays barred. A `duration` is that of the whole route. */
export function ferryTags(way: Tags, route: Tags, isWholeRoute: boolean): Tags {
  if (['access', 'vehicle', 'motor_vehicle'].some((key) => way.get(key) === 'no')) return way;
  return new Map([
    ...[...route].filter(([key]) => INHERITED.test(key) || (isWholeRoute && key === 'duration')),
    ...way,
  ]);
}
