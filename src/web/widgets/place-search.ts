/** Suggests the map's towns, depots and parking places under a text box. */

import type { Position } from '../model/request.ts';
import { state } from '../model/state.ts';
import { fetchPlaces, type Place } from '../server/api.ts';
import { faultsOf, pause } from '../server/call.ts';
import { element, fill } from './dom.ts';

export interface Found {
  name: string;
  kind: Place['kind'];
  detail: string;
  at: Position;
  /** Whether a request can give the name for the position. */
  isKnownByName: boolean;
}

export const PLACE_KINDS: Record<Place['kind'], string> = { town: 'Town', depot: 'Depot', parking: 'Parking' };

const PAUSE_MS = 150;
let lists = 0;

async function search(q: string): Promise<Found[]> {
  const { features } = await fetchPlaces(state.map?.name ?? '', { q, limit: '8' });
  return features.map(({ properties: { id, name, kind, detail }, geometry }) => ({
    name: name ?? id,
    kind,
    detail: [PLACE_KINDS[kind], detail].filter(Boolean).join(', '),
    at: geometry.coordinates as Position,
    isKnownByName: kind !== 'parking' && features.filter(({ properties }) => properties.name === name).length === 1,
  }));
}

/** The box must be in its parent already. With `takesFirst`, Enter chooses the best match. */
export function suggestPlaces(input: HTMLInputElement, takesFirst: boolean, choose: (found: Found) => void): void {
  const list = element('ul', { id: `places-${++lists}`, className: 'suggestions', role: 'listbox', hidden: true });
  let found: Found[] = [];
  let active = -1;

  const show = (places: Found[], note?: string): void => {
    found = places;
    const items = places.map((place, index) => {
      const about = { id: `${list.id}-${index}`, role: 'option', onclick: () => take(place) };
      return element('li', about, place.name, element('small', {}, place.detail));
    });
    fill(list, ...items, note && element('li', { className: 'aside' }, note));
    list.hidden = list.childElementCount === 0;
    input.ariaExpanded = `${!list.hidden}`;
    activate(takesFirst ? 0 : -1);
  };
  const activate = (index: number): void => {
    active = index;
    for (const [place, item] of [...list.children].entries())
      item.ariaSelected = `${place === index && index < found.length}`;
    input.setAttribute('aria-activedescendant', found[index] ? `${list.id}-${index}` : '');
  };
  const take = (place: Found): void => {
    show([]);
    choose(place);
  };

  input.role = 'combobox';
  input.setAttribute('aria-controls', list.id);
  input.after(list);
  show([]);
  // The box keeps the focus, or leaving it would enter what has been typed so far.
  list.onmousedown = (event) => event.preventDefault();
  list.onclick = (event) => event.preventDefault();
  input.addEventListener('blur', () => show([]));
  input.addEventListener('input', async () => {
    const text = input.value;
    const isCurrent = (): boolean => input.value === text && document.activeElement === input;
    if (text.trim().length < 2 || !/\p{L}/u.test(text)) return show([]);
    await pause(PAUSE_MS);
    try {
      const places = isCurrent() ? await search(text.trim()) : [];
      if (isCurrent()) show(places, places.length === 0 ? 'No such place on this map' : undefined);
    } catch (error) {
      if (isCurrent()) show([], faultsOf(error)[0].message);
    }
  });
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden) return;
    if (step && found.length > 0) activate((Math.max(active + step, -1) + found.length) % found.length);
    else if (event.key === 'Enter' && found[active]) take(found[active]);
    else if (event.key === 'Escape') show([]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
}
