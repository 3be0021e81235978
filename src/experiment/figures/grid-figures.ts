/** Counterparts of the paper's Figures 4, 5 and 6. Its surfaces over τ and ξ are drawn flat, so values can be read. */
import * as Plot from '@observablehq/plot';
import type { Algorithm } from '../options.ts';
import { withMargin } from '../statistics.ts';
import type { Study } from '../study.ts';
import { COLOURS, HEAD_PX, INK, MUTED, renderSvg, TAU_LABEL, XI_LABEL } from './svg.ts';

type Result = Study['results'][number];

export function costFigure({ results, design }: Study, subtitle: string): string {
  const { algorithms, tau } = design.options;
  // The cost of a kilometre alone, so that the axis is in kilometres, as the paper's is.
  const perKm = results[0].solo_cost / results[0].solo_km;
  const joint = (result: Result, side: number): number =>
    (result.cost + (side * result.solo_cost * (result.saving_pct_ci95 ?? 0)) / 100) / perKm;
  const colour = ({ algorithm }: Result): string => COLOURS[algorithms.indexOf(algorithm)];
  const at = { x: 'xi', fx: 'tau', z: 'algorithm' };
  const mean = { ...at, y: (result: Result) => joint(result, 0) };
  const key = algorithms.map((algorithm, index) => ({ label: `joint, ${algorithm}`, colour: COLOURS[index] }));
  return renderSvg(
    {
      title: "A member's mean cost, alone and on its joint route",
      subtitle: `${subtitle}. Bands are the 95% confidence intervals of the saving.`,
      key: [{ label: 'alone', colour: MUTED }, ...key],
    },
    {
      width: Math.max(760, 120 * tau.length),
      height: 460,
      marginTop: HEAD_PX + 16,
      marginLeft: 68,
      marginBottom: 48,
      x: { label: XI_LABEL, labelAnchor: 'center', labelArrow: false, domain: [0, 1], ticks: 4, inset: 10 },
      y: {
        label: 'Cost, in kilometres of driving alone',
        labelAnchor: 'center',
        labelArrow: false,
        grid: true,
        nice: true,
      },
      fx: { label: null, tickFormat: (value: number) => `τ = ${value}` },
      marks: [
        Plot.areaY(results, {
          ...at,
          y1: (r) => joint(r, -1),
          y2: (r) => joint(r, 1),
          fill: colour,
          fillOpacity: 0.14,
        }),
        Plot.ruleY([results[0].solo_km], { stroke: MUTED, strokeWidth: 2, strokeDasharray: '5,4' }),
        Plot.line(results, { ...mean, stroke: colour, strokeWidth: 2 }),
        Plot.dot(results, { ...mean, fill: colour, r: 3.5 }),
      ],
    },
  );
}

export function joinedFigure({ results, overall, design }: Study, algorithm: Algorithm, subtitle: string): string {
  const { tau, xi } = design.options;
  const cells = results.filter((result) => result.algorithm === algorithm);
  const { joined_pct, joined_pct_ci95 } = overall[design.options.algorithms.indexOf(algorithm)];
  const at = { x: 'xi', y: 'tau' };
  return renderSvg(
    {
      title: `Members who join a platoon under ${algorithm}, in per cent`,
      subtitle: `${subtitle}. Over the whole grid: ${withMargin(joined_pct, joined_pct_ci95)}.`,
    },
    {
      width: Math.max(640, 80 + 84 * xi.length),
      height: Math.max(420, 110 + 30 * tau.length),
      marginTop: HEAD_PX - 28,
      marginLeft: 64,
      marginBottom: 48,
      x: { type: 'band', label: XI_LABEL, tickFormat: String, padding: 0.03 },
      y: { type: 'band', label: TAU_LABEL, tickFormat: String, padding: 0.03, reverse: true },
      color: { type: 'linear', scheme: 'blues', domain: [0, 100] },
      marks: [
        Plot.cell(cells, { ...at, fill: 'joined_pct' }),
        ...[false, true].map((dark) =>
          Plot.text(cells, {
            ...at,
            filter: (result: Result) => result.joined_pct > 58 === dark,
            text: (result: Result) => withMargin(result.joined_pct, result.joined_pct_ci95),
            fill: dark ? 'white' : INK,
            fontSize: 14,
          }),
        ),
      ],
    },
  );
}
