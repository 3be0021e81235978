/** The styles that QGIS finds in a GeoPackage, as QML. Those in examples/qgis are the same, for any plan. */
import type { Layer } from '../../planning/describe/document.ts';
import { escapeMarkup } from '../text/markup.ts';

interface Rule {
  label: string;
  filter: string;
  options: Record<string, string | number>;
  /** Expressions, by the name of the property that each overrides. */
  computed?: Record<string, string>;
  /** An expression for a point, which is drawn in place of the feature's own line. */
  point?: string;
}

const [BLUE, GREY, RED] = ['0,114,178,255', '82,96,109,255', '209,36,47,255'];
const OWN_COLOUR = { outlineColor: '"stroke"' };

function line(line_color: string, line_width: number, line_style = 'solid'): Rule['options'] {
  return { line_color, line_width, line_width_unit: 'MM', line_style, capstyle: 'round', joinstyle: 'round' };
}

function marker(name: string, color: string, size: number): Rule['options'] {
  return { name, color, outline_color: '255,255,255,255', outline_width: 0.4, size, size_unit: 'MM' };
}

/** The columns that say when a feature begins and ends, without their `_at` or `_s`. */
const TIMES: Partial<Record<Layer, [string, string]>> = {
  routes: ['depart', 'arrive'],
  legs: ['start', 'end'],
  events: ['time', 'time'],
};

/**
 * From the plan's start in UTC, where that is known, since QGIS 3.22 reads a column's times as in the computer's zone.
 * A style that is for any plan has only the columns.
 */
function moment(column: string, startUtc: string | null): string {
  if (startUtc === null) return `to_datetime("${column}_at")`;
  return `(to_datetime('${startUtc}') + make_interval(seconds:="${column}_s"))`;
}

function rulesOf(layer: Layer, startUtc: string | null): Rule[] {
  const [start, end] = ['start', 'end'].map((column) => `epoch(${moment(column, startUtc)})`);
  const now = 'epoch(@map_start_time)';
  const moving = (label: string, mode: string, options: Rule['options']): Rule => ({
    label,
    filter: `mode = '${mode}' AND ${now} >= ${start} AND ${now} < ${end}`,
    options,
    point: `line_interpolate_point($geometry, length($geometry) * (${now} - ${start}) / (${end} - ${start}))`,
  });
  const event = (label: string, kind: string, options: Rule['options']): Rule => ({
    label,
    filter: `kind = '${kind}'`,
    options,
  });
  const rules: Record<Layer, Rule[]> = {
    routes: [
      { label: 'Master', filter: "role = 'master'", options: line(BLUE, 1.6), computed: OWN_COLOUR },
      {
        label: 'Member',
        filter: "role = 'member'",
        options: line(BLUE, 0.7),
        computed: { ...OWN_COLOUR, offset: '0.6 + 0.7 * (1 + $id % 4)' },
      },
      { label: 'Alone', filter: "role = 'solo'", options: line(BLUE, 0.5, 'dash'), computed: OWN_COLOUR },
    ],
    legs: [
      { label: 'Alone', filter: "mode = 'solo'", options: line(GREY, 0.5) },
      {
        label: 'Platoon, wider with more vehicles',
        filter: "mode = 'lead'",
        options: line(RED, 1.4),
        computed: { outlineWidth: 'min(0.7 * "size", 4)' },
      },
      moving('A vehicle, as time plays', 'solo', marker('circle', GREY, 3)),
      moving('A platoon, as time plays', 'lead', marker('circle', '120,10,20,255', 5)),
    ],
    events: [
      event('Change of lead', 'rotate', marker('circle', '106,81,163,255', 2.4)),
      event('Break', 'break', marker('square', GREY, 3)),
      event('Wait', 'wait', marker('hexagon', '86,180,233,255', 3.4)),
      event('Stop', 'stop', marker('pentagon', '0,0,0,255', 3.6)),
      event('Split', 'split', marker('diamond', '230,159,0,255', 4.4)),
      event('Merge', 'merge', marker('triangle', '0,158,115,255', 4.4)),
    ],
    solo: [{ label: 'Route if alone', filter: "kind = 'solo'", options: line('123,135,148,255', 0.4, 'dot') }],
  };
  return rules[layer];
}

/** An element as indented lines. */
function tag(name: string, attributes: Record<string, string | number>, ...children: string[][]): string[] {
  const spelled = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`);
  if (children.length === 0) return [`<${name}${spelled.join('')}/>`];
  return [`<${name}${spelled.join('')}>`, ...children.flat().map((text) => `  ${text}`), `</${name}>`];
}

const option = (name: string, value: string | number, type = 'QString'): string[] =>
  tag('Option', { type, name, value });

const optionMap = (options: Rule['options']): string[] =>
  tag('Option', { type: 'Map' }, ...Object.entries(options).map(([name, value]) => option(name, value)));

function computedXml(computed: Rule['computed']): string[] {
  if (!computed) return [];
  const each = Object.entries(computed).map(([name, expression]) =>
    tag(
      'Option',
      { type: 'Map', name },
      option('active', 'true', 'bool'),
      option('type', 3, 'int'),
      option('expression', expression),
    ),
  );
  const properties = tag('Option', { type: 'Map', name: 'properties' }, ...each);
  return tag('data_defined_properties', {}, tag('Option', { type: 'Map' }, option('type', 'collection'), properties));
}

function symbolXml(name: string, pass: number, { options, computed, point }: Omit<Rule, 'label' | 'filter'>): string[] {
  const symbol = (type: string, kind: string, ...parts: string[][]): string[] =>
    tag('symbol', { name, type, alpha: 1 }, tag('layer', { pass, class: kind, enabled: 1 }, ...parts));
  if (point) {
    const generator = optionMap({ SymbolType: 'Marker', geometryModifier: point, units: 'MapUnit' });
    return symbol('line', 'GeometryGenerator', generator, symbolXml(`@${name}@0`, 0, { options }));
  }
  const parts = [optionMap(options), computedXml(computed)];
  return 'line_color' in options ? symbol('line', 'SimpleLine', ...parts) : symbol('marker', 'SimpleMarker', ...parts);
}

function temporalXml(layer: Layer, startUtc: string | null): string[] {
  const columns = TIMES[layer];
  if (!columns) return [];
  const [start, end] = columns.map((column) => moment(column, startUtc));
  // An event stays for as long as it lasts, and for a minute at least.
  const endExpression =
    layer === 'events' ? `${end} + make_interval(seconds:=max(coalesce("duration_s", 0), 60))` : end;
  // The mode for a start and an end that are expressions.
  return tag('temporal', { enabled: 1, mode: 4, startExpression: start, endExpression });
}

export function qgisStyle(layer: Layer, startUtc: string | null): string {
  const rules = rulesOf(layer, startUtc);
  const listed = rules.map(({ label, filter }, symbol) =>
    tag('rule', { key: `${layer}-${symbol}`, symbol, label, filter }),
  );
  const symbols = rules.map((rule, index) => symbolXml(String(index), index, rule));
  const style = tag(
    'qgis',
    { version: '3.22.0', styleCategories: 'Symbology|Temporal' },
    temporalXml(layer, startUtc),
    tag(
      'renderer-v2',
      { type: 'RuleRenderer' },
      tag('rules', { key: layer }, ...listed),
      tag('symbols', {}, ...symbols),
    ),
    [`<layerGeometryType>${layer === 'events' ? 0 : 1}</layerGeometryType>`],
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${style.join('\n')}\n`;
}
