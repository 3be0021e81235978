/** The fields that a table's column may hold, as a planner calls them. */

const LABELS: Record<string, string> = {
  own: 'My own column',
  id: 'Trip or vehicle',
  truck: 'Truck, which may have several rows',
  from: 'Start',
  to: 'Destination',
  from_lon: 'Start: longitude',
  from_lat: 'Start: latitude',
  to_lon: 'Destination: longitude',
  to_lat: 'Destination: latitude',
  from_lon_lat: 'Start, as lon, lat',
  to_lon_lat: 'Destination, as lon, lat',
  depart_date: 'Date of leaving',
  arrive_date: 'Date of arriving',
  depart_latest_date: 'Last date of leaving',
  to_timezone: 'Time zone at the destination',
  service_s: 'Time for loading',
  profile: 'Car or truck',
  depart_earliest: 'Leaves no earlier than',
  depart_latest: 'Leaves no later than',
  arrive_by: 'Arrives by',
  hazmat: 'Dangerous goods',
  platoon: 'May platoon',
  avoid: 'Roads to avoid',
  timezone: 'Time zone',
  fuel_l_per_100km: 'Fuel (L/100 km)',
  max_driving_s: 'Time between breaks',
  max_speed_kmh: 'Top speed',
  min_speed_kmh: 'Lowest speed',
  max_detour_pct: 'Longest detour',
  driven_week_s: 'Driven this week',
};

export function columnLabel(field: string): string {
  if (Object.hasOwn(LABELS, field)) return LABELS[field];
  const words = field
    .replace(/^from_/, 'start: ')
    .replace(/^to_/, 'destination: ')
    .replace(/_(m|t|s|kmh|deg)$/, '')
    .replace(/\d/, ' $&')
    .replaceAll('_', ' ');
  return words[0].toUpperCase() + words.slice(1);
}
