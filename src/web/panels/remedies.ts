/** What an error of the plan asks for, as controls. */

import { openMap } from '../desk/open.ts';
import type { Remark } from '../model/faults.ts';
import { changeSettings, changeVehicle, isEditable, settleName } from '../model/fleet.ts';
import { nameOf, type Vehicle } from '../model/request.ts';
import { state, update } from '../model/state.ts';
import { distance } from '../text/words.ts';
import { button, type Child, element, options } from '../widgets/dom.ts';

const SNAP_RADII_M = [25_000, 50_000, 100_000];

function widerSnap(): Child {
  const wider = SNAP_RADII_M.find((radius) => radius > (state.settings.snap_radius_m ?? 0));
  if (!wider) return null;
  return button(`Look for a road within ${distance(wider).replace('.0', '')}`, () =>
    changeSettings({ snap_radius_m: wider }),
  );
}

function otherMap(): Child {
  const others = state.maps.filter((map) => map !== state.map);
  if (others.length === 0) return null;
  const labels = options([['', 'Try another map…'], ...others.map(({ name }): [string, string] => [name, name])]);
  const picker = element('select', { ariaLabel: 'Try another map' }, ...labels);
  picker.onchange = () => openMap(others[picker.selectedIndex - 1]);
  return picker;
}

/** The name that is at fault, if it is one. */
function nameAtFault({ field, stop }: Remark, { from, to, stops }: Vehicle): string | undefined {
  const where = field === 'from' ? from : field === 'to' ? to : field === 'stops' ? stops?.[stop ?? -1]?.at : undefined;
  return where && nameOf(where);
}

function forVehicle(remark: Remark, index: number): Child[] {
  const vehicle = state.vehicles[index];
  const name = nameAtFault(remark, vehicle);
  const drop = (label: string, change: Partial<Vehicle>): Child => button(label, () => changeVehicle(index, change));
  if (name && remark.choices?.length) {
    return remark.choices.map((meaning) => button(meaning.name, () => settleName(name, meaning.at)));
  }
  if (remark.code === 'no_road_nearby') return [widerSnap(), otherMap()];
  if (remark.code === 'no_route') {
    return [Boolean(vehicle.avoid?.length) && drop('Allow the roads that it avoids', { avoid: undefined }), otherMap()];
  }
  if (remark.code === 'cannot_arrive_in_time') {
    return [vehicle.arrive_by && drop('Plan it with no deadline', { arrive_by: undefined })];
  }
  if (remark.code === 'truck_ban' && !state.settings.obey_bans) {
    return [button('Plan round the bans', () => changeSettings({ obey_bans: true }))];
  }
  return name && remark.isError ? [otherMap()] : [];
}

export function remedies(remark: Remark, index: number): HTMLElement | null {
  if (!isEditable() || !state.vehicles[index]) return null;
  const places = remark.causes?.map(({ at }) => at) ?? [];
  const show = places.length > 0 && button('Show where', () => update({ selected: index, goTo: [...places] }));
  const controls = element('div', { className: 'remedies' }, show, ...forVehicle(remark, index));
  return controls.childElementCount > 0 ? controls : null;
}
