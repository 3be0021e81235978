import { z } from 'zod';
import { LAYERS, type Layer, propertySchemas } from '../../planning/describe/document.ts';

export interface PlanColumn {
  name: string;
  /** A number that need not be whole. */
  real: boolean;
  whole: boolean;
}

function columnsOf(layer: Layer): PlanColumn[] {
  return Object.entries<z.ZodType>(propertySchemas[layer].shape).map(([name, schema]) => {
    const value = schema instanceof z.ZodNullable ? schema.unwrap() : schema;
    const isNumber = value instanceof z.ZodNumber;
    return { name, real: isNumber && value.format === null, whole: isNumber && value.format !== null };
  });
}

/** Each layer's properties, in the order that they are written. */
export const PLAN_COLUMNS = Object.fromEntries(LAYERS.map((layer) => [layer, columnsOf(layer)])) as Record<
  Layer,
  PlanColumn[]
>;

/** A feature's properties, as the writers look them up. */
export type Values = Readonly<Record<string, string | number | null>>;
