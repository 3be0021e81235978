/** A sign on each road that is blamed or overridden. A click on it says why, and offers to put it right. */
import { type MapLibreMap, Marker, Popup } from 'maplibre-gl';
import { type Blamed, blamedRoads, isFromTag, removeOverride, setAccess } from '../desk/overrides.ts';
import { isEditable } from '../model/fleet.ts';
import type { Position } from '../model/request.ts';
import { state, update, watch } from '../model/state.ts';
import type { ShownOverride } from '../server/api.ts';
import { count } from '../text/words.ts';
import { button, byId, type Child, element } from '../widgets/dom.ts';

interface Sign {
  at: Position;
  kind: 'blamed' | 'open' | 'closed' | 'slow';
  title: string;
  detail: string;
  actions: Child[];
}

const SYMBOLS: Record<Sign['kind'], string> = { blamed: '!', open: '✓', closed: '–', slow: '~' };

function objectOf({ osm_way_id, osm_node_id }: Pick<ShownOverride, 'osm_way_id' | 'osm_node_id'>): string {
  return osm_node_id ? `node ${osm_node_id}` : osm_way_id ? `way ${osm_way_id}` : '';
}

function blamedSign(blamed: Blamed): Sign {
  const [cause] = blamed;
  const others = blamed.length > 1 && `and ${count(blamed.length - 1, 'more way')}`;
  const actions = [
    button('Open this road', () => setAccess(blamed, 'open')),
    button('Close it', () => setAccess(blamed, 'closed'), 'quiet'),
  ];
  return {
    at: cause.at,
    kind: 'blamed',
    title: cause.tag,
    detail: [cause.road, objectOf(cause), others].filter(Boolean).join(', '),
    actions: isEditable() && isFromTag(cause) ? actions : [],
  };
}

function overrideSigns(override: ShownOverride): Sign[] {
  const { id, at, access, speed_kmh, from, until, note, road } = override;
  const effect = [access, speed_kmh && `${speed_kmh} km/h`].filter(Boolean).join(', ');
  const detail = [
    objectOf(override) ? road : 'An area',
    objectOf(override),
    from && `from ${from}`,
    until && `until ${until}`,
    note,
  ];
  const sign = {
    kind: access ?? ('slow' as const),
    title: `Override ${id}: ${effect}`,
    detail: detail.filter(Boolean).join(', '),
    actions: [button('Remove override', () => removeOverride(id))],
  };
  return at ? [{ ...sign, at }] : [];
}

export function showRoadSigns(map: MapLibreMap): void {
  const popup = new Popup({ closeButton: false, offset: 14, maxWidth: '280px', className: 'road-note' });
  const place = ({ at, kind, title, detail, actions }: Sign): Marker => {
    const sign = element('button', { type: 'button', className: `road-sign ${kind}`, title }, SYMBOLS[kind]);
    sign.onclick = (event) => {
      event.stopPropagation();
      const controls = element('div', { className: 'remedies', onclick: () => popup.remove() }, ...actions);
      const note = element(
        'div',
        {},
        element('p', {}, element('strong', {}, title), detail),
        actions.length > 0 && controls,
      );
      popup.setLngLat(at).setDOMContent(note).addTo(map);
    };
    const marker = new Marker({ element: sign }).setLngLat(at).addTo(map);
    sign.ariaLabel = title;
    return marker;
  };
  let markers: Marker[] = [];
  watch(['plan', 'faults', 'selected', 'overrides', 'source'], () => {
    for (const marker of markers) marker.remove();
    markers = [...blamedRoads().map(blamedSign), ...state.overrides.flatMap(overrideSigns)].map(place);
  });
  watch(['map'], () => popup.remove());
  byId('close-road').onclick = () => update({ placing: state.placing?.closure ? null : { closure: true } });
  watch(['source', 'placing'], () => {
    byId('close-road').hidden = !isEditable();
    byId('close-road').ariaPressed = `${Boolean(state.placing?.closure)}`;
  });
}
