/** An OSM file as the audit sees it: whole, in plain objects, and read by code that the importer does not use. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { SaxesParser } from 'saxes';

export interface Thing {
  id: number;
  tag: Record<string, string | undefined>;
}

export interface Place extends Thing {
  /** In ten-millionths of a degree. */
  x: number;
  y: number;
}

export interface Street extends Thing {
  refs: number[];
}

export interface Sign extends Thing {
  roles: { role: string; type: string; ref: number }[];
}

/** From one node of a way to the next. */
export interface Step {
  street: Street;
  from: Place;
  to: Place;
  along: boolean;
}

export interface Survey {
  streets: Map<number, Street>;
  signs: Sign[];
  /** By `spot` of their first node. */
  steps: Map<number, Step[]>;
}

/** Two positions share one only if they have the very same longitude, and latitudes a multiple of 0.42° apart. */
export const spot = ({ x, y }: { x: number; y: number }): number => x * 2 ** 22 + (y & (2 ** 22 - 1));

/** XML is read as it is. osmium converts anything else. */
async function* xmlOf(file: string): AsyncGenerator<string> {
  if (file.endsWith('.osm')) return yield* createReadStream(file, 'utf8');
  const osmium = spawn('osmium', ['cat', file, '-f', 'osm,add_metadata=false'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  await once(osmium, 'spawn').catch(() => {
    throw new Error(`The audit needs osmium (the package osmium-tool) to read ${file}.`);
  });
  const closed = once(osmium, 'close');
  yield* osmium.stdout.setEncoding('utf8');
  if ((await closed)[0] !== 0) throw new Error(`osmium could not read ${file}.`);
}

export async function survey(file: string): Promise<Survey> {
  const places = new Map<number, Place>();
  const found: Survey = { streets: new Map(), signs: [], steps: new Map() };
  const parser = new SaxesParser();
  let thing: Partial<Place & Street & Sign> = {};
  parser.on('opentag', ({ name, attributes: has }) => {
    const base = { id: Number(has.id), tag: {} };
    if (has.action === 'delete') thing = {};
    else if (name === 'node') {
      thing = { ...base, x: Math.round(Number(has.lon) * 1e7), y: Math.round(Number(has.lat) * 1e7) };
      places.set(base.id, thing as Place);
    } else if (name === 'way') {
      thing = { ...base, refs: [] };
      found.streets.set(base.id, thing as Street);
    } else if (name === 'relation') {
      thing = { ...base, roles: [] };
      found.signs.push(thing as Sign);
    } else if (name === 'tag' && thing.tag) thing.tag[has.k] = has.v;
    else if (name === 'nd' && thing.refs?.at(-1) !== Number(has.ref)) thing.refs?.push(Number(has.ref));
    else if (name === 'member') thing.roles?.push({ role: has.role, type: has.type, ref: Number(has.ref) });
  });
  for await (const text of xmlOf(file)) parser.write(text);
  parser.close();

  for (const { tag, roles } of found.signs.filter((sign) => sign.tag.route === 'ferry')) {
    for (const street of roles.map(({ type, ref }) => type === 'way' && found.streets.get(ref))) {
      if (street && street.tag.route === 'ferry') street.tag = { ...tag, ...street.tag };
    }
  }
  const add = (step: Step): void => {
    const key = spot(step.from);
    if (!found.steps.get(key)?.push(step)) found.steps.set(key, [step]);
  };
  for (const street of found.streets.values()) {
    if (!street.tag.highway && !street.tag.route) continue;
    street.refs.forEach((ref, index) => {
      const [from, to] = [places.get(ref), places.get(street.refs[index + 1])];
      if (!from || !to) return;
      add({ street, from, to, along: true });
      add({ street, from: to, to: from, along: false });
    });
  }
  return found;
}
