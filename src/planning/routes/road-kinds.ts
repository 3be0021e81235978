/** Sorts roads into kinds, within each of which the same vehicles may follow each other and the same bans hold. */
import type { Roads } from '../../network/roads.ts';
import { inRoadSet, type RoadSet } from '../../osm/rule.ts';
import type { Metric } from '../../routing/metric.ts';
import { banCountriesAlong } from '../problem/bans/bans.ts';
import type { Trip } from './trip.ts';

function numbered(numbers: Map<string, number>, key: string): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}

export class RoadKinds {
  private readonly metrics: Metric[];
  private readonly roadSets: RoadSet[];
  /** The top speeds that some other vehicle's pace may pass. */
  private readonly limitsKmh: number[];
  private readonly minds: { bans: boolean };
  private readonly ruleKinds = new Map<number, number>();
  private readonly kinds = new Map<string, number>();
  private readonly zoneNumbers = new Map<string, number>([['', 0]]);
  private readonly edgeZones = new Map<number, number>();

  constructor(
    private readonly roads: Roads,
    trips: readonly Trip[],
  ) {
    this.metrics = [...new Set(trips.map(({ metric }) => metric))];
    this.roadSets = [...new Set(trips.map(({ settings }) => settings.platoon_roads))];
    const fastestKmh = this.metrics.reduce((most, { spec }) => Math.max(most, spec.speedCapKmh), 0);
    this.limitsKmh = [...new Set(trips.map(({ vehicle }) => vehicle.maxSpeedKmh))].filter((kmh) => kmh < fastestKmh);
    this.minds = { bans: trips.some(({ settings }) => settings.obey_bans) };
  }

  /** By zone, its countries with bans: none for zone 0, and several for a road across a border. */
  get zones(): string[][] {
    return [...this.zoneNumbers.keys()].map((key) => key.split(' ').filter(Boolean));
  }

  of(edge: number): number {
    const rule = this.roads.edgeRule[edge];
    let kind = this.ruleKinds.get(rule);
    if (kind === undefined) {
      kind = numbered(this.kinds, this.describe(rule));
      this.ruleKinds.set(rule, kind);
    }
    return 256 * kind + this.zoneOf(edge);
  }

  zoneOf(edge: number): number {
    if (!this.minds.bans) return 0;
    let zone = this.edgeZones.get(edge);
    if (zone === undefined) {
      const countries = [...new Set(banCountriesAlong(this.roads, edge))].filter(Boolean);
      zone = numbered(this.zoneNumbers, countries.sort().join(' '));
      this.edgeZones.set(edge, zone);
    }
    return zone;
  }

  private describe(rule: number): string {
    const { highway } = this.roads.rules[rule];
    if (highway === 'ferry') return highway;
    const paces = ['car', 'truck'].map((profile) => {
      const open = this.metrics.filter((m) => m.spec.body.profile === profile && m.ruleSecondsPerM[rule] < Infinity);
      const paceKmh = (metric: Metric): number => 3.6 / metric.ruleSecondsPerM[rule];
      const topKmh = open.reduce((most, metric) => Math.max(most, paceKmh(metric)), 0);
      // Where a limit goes by a vehicle's size, the faster vehicle elsewhere may be the slower here.
      const goesBySize = open.some((metric) => paceKmh(metric) < Math.min(topKmh, metric.spec.speedCapKmh) - 1e-6);
      return goesBySize ? `rule ${rule}` : this.limitsKmh.filter((kmh) => kmh < topKmh - 1e-6).length;
    });
    return `${paces} ${this.roadSets.map((roads) => inRoadSet(highway, roads))}`;
  }
}
