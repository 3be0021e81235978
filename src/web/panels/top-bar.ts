/** The choice of map, and the search for a place on it. */

import { state, update, watch } from '../model/state.ts';
import type { MapListing } from '../server/api.ts';
import { decimal, distance } from '../text/words.ts';
import { byId, fill, options } from '../widgets/dom.ts';
import { suggestPlaces } from '../widgets/place-search.ts';

export function startTopBar(choose: (map: MapListing) => void): void {
  const picker = byId<HTMLSelectElement>('map-picker');
  fill(picker, ...options(state.maps.map(({ name }) => [name, name])));
  picker.hidden = false;
  picker.onchange = () => choose(state.maps[picker.selectedIndex]);
  watch(['map'], () => {
    const { map } = state;
    if (!map) return;
    picker.value = map.name;
    document.title = `${map.name} · Platoon Router`;
    picker.title = `${distance(1000 * map.length_km)} of road, ${decimal(map.nodes)} nodes`;
  });
  const search = byId<HTMLInputElement>('find-place');
  suggestPlaces(search, true, ({ name, at, kind }) => {
    search.value = '';
    update({ found: { name, at }, goTo: { center: at, zoom: kind === 'town' ? 10.5 : 13 } });
  });
}
