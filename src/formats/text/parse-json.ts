import { PlatoonError } from '../../errors.ts';

/** A request nests four deep and a GeoJSON fleet seven. The rest is room for people's own properties. */
const MOST_DEPTH = 64;

function place(text: string, offset: number): string {
  const before = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${before.length}, column ${(before.at(-1) as string).length + 1}`;
}

/** Done on the text, so that no code which recurses ever meets the value. */
function checkDepth(text: string): void {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += Number(character === '\\');
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MOST_DEPTH) {
      const message = `The JSON nests more than ${MOST_DEPTH} deep at ${place(text, at)}. No request needs that.`;
      throw new PlatoonError('invalid_request', message);
    }
  }
}

export function parseJson(text: string): unknown {
  checkDepth(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message
      .replace(/(?: in JSON)? at position (\d+).*/s, (_, offset) => ` at ${place(text, Number(offset))}`)
      .replace(/ is not valid JSON$/, '')
      .replace(/\s+/g, ' ');
    const remedy = 'JSON takes straight double quotes, no comments and no comma before a closing bracket.';
    throw new PlatoonError('invalid_request', `The JSON cannot be read: ${cause}. ${remedy}`);
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
