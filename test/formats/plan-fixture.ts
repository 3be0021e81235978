/** A plan whose real values are all whole, which is what tempts a GIS to take them for integers. */
import { z } from 'zod';
import { LAYERS, type PlanDocument, propertySchemas, summarySchema } from '../../src/planning/describe/document.ts';

function sampleOf(schema, name: string) {
  if (schema instanceof z.ZodNullable) return sampleOf(schema.unwrap(), name);
  if (schema instanceof z.ZodNumber) return 12;
  if (schema instanceof z.ZodLiteral) return schema.value;
  if (schema instanceof z.ZodEnum) return schema.options[0];
  if (schema instanceof z.ZodBoolean) return true;
  if (schema instanceof z.ZodArray) return [];
  if (schema instanceof z.ZodRecord) return {};
  return name.endsWith('_at') ? '2027-03-01T06:00:00+01:00' : 'text';
}

const sampleObject = ({ shape }) => Object.fromEntries(Object.keys(shape).map((k) => [k, sampleOf(shape[k], k)]));

export function samplePlan(ids = ['0012', '7'], line = [119000000, 577000000, 120000001, 577100000]) {
  const layers = LAYERS.map((layer) => [
    layer,
    ids.map((vehicle) => ({
      properties: { ...sampleObject(propertySchemas[layer]), vehicle },
      points: Int32Array.from(layer === 'events' ? line.slice(0, 2) : line),
    })),
  ]);
  return { summary: sampleObject(summarySchema), ...Object.fromEntries(layers) } as Required<PlanDocument>;
}
