/** The vehicles' starts and destinations, as markers that the pointer or the arrow keys can move. */
import { type MapLibreMap, Marker } from 'maplibre-gl';
import { hasError } from '../model/faults.ts';
import { changeVehicle, endOf, isEditable } from '../model/fleet.ts';
import { colourOf, SMALL_FLEET } from '../model/plan.ts';
import { state, update, watch } from '../model/state.ts';
import { element, tint } from '../widgets/dom.ts';
import { positionOf } from './pointing.ts';

type End = 'from' | 'to';

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function createMarker(map: MapLibreMap, index: number, end: End): Marker {
  const button = element('button', { type: 'button', className: `end ${end}` }, `${index + 1}`);
  const marker = new Marker({ element: button, draggable: true }).setLngLat([0, 0]).addTo(map);
  const drop = (): void => {
    // A heading belongs to the place where it was given.
    const heading = end === 'from' && { heading_deg: undefined };
    changeVehicle(index, { [end]: positionOf(marker.getLngLat()), ...heading });
  };
  marker.on('dragstart', () => button.classList.add('dragged'));
  marker.on('dragend', () => {
    button.classList.remove('dragged');
    drop();
  });
  button.onclick = (event) => {
    // While a vehicle is being placed, the click is the map's.
    if (state.placing) return;
    event.stopPropagation();
    update({ selected: index });
  };
  button.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || !isEditable()) return;
    event.preventDefault();
    event.stopPropagation();
    const stepPx = event.shiftKey ? 50 : 10;
    const { x, y } = map.project(marker.getLngLat());
    marker.setLngLat(map.unproject([x + stepPx * arrow[0], y + stepPx * arrow[1]]));
    drop();
  };
  return marker;
}

/** Markers are costly, so a large fleet has them only for the selected vehicle and a few that are at fault. */
export function showEnds(map: MapLibreMap): void {
  const markers = new Map<number, Record<End, Marker>>();
  watch(['vehicles', 'plan', 'faults', 'selected'], () => {
    const { vehicles, selected, plan } = state;
    const all = [...vehicles.keys()];
    const atFault = all.filter(hasError);
    const wanted = new Set(all.length <= SMALL_FLEET ? all : atFault.slice(0, SMALL_FLEET));
    if (selected !== null) wanted.add(selected);
    for (const [index, { from, to }] of markers) {
      if (wanted.has(index)) continue;
      from.remove();
      to.remove();
      markers.delete(index);
    }
    for (const index of wanted) {
      const pair = markers.get(index) ?? { from: createMarker(map, index, 'from'), to: createMarker(map, index, 'to') };
      markers.set(index, pair);
      for (const end of ['from', 'to'] as const) {
        const { id } = vehicles[index];
        const button = tint(pair[end].getElement(), colourOf(plan, id));
        const position = endOf(vehicles[index], end);
        button.hidden = !position;
        pair[end].setDraggable(isEditable());
        if (position && !button.classList.contains('dragged')) pair[end].setLngLat(position);
        button.title = button.ariaLabel = `${end === 'from' ? 'Start' : 'Destination'} of ${id}`;
        button.classList.toggle('faded', selected !== null && selected !== index);
        button.classList.toggle('at-fault', hasError(index));
      }
    }
  });
}
