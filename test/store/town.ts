/** A drawn map with one of everything that is stored, and a fleet that platoons on it. */
import { drawRoads } from '../support/draw.ts';

export const town = drawRoads(
  `
  a           g
   \\         /
    c---d---e
   /    |    \\
  b     f     h`,
  {
    cde: { highway: 'motorway', oneway: 'no', name: 'Große Straße, "東"\t\\N', ref: 'A 1', toll: 'yes' },
    df: { highway: 'residential', maxheight: '3.5', maxspeed: '30', oneway: 'yes' },
  },
  {
    scaleM: 1000,
    origin: [-122.7, -0.01],
    nodes: { d: { highway: 'traffic_signals' } },
    restrictions: { acb: 'no_right_turn' },
  },
);

export const village = drawRoads('a---b---c');

export const fleet = {
  strategy: 'longest' as const,
  vehicles: [
    { id: 'one', from: town.at('a'), to: town.at('g') },
    { id: 'två', from: town.at('b'), to: town.at('h') },
  ],
};
