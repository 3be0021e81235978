/** The OpenAPI 3.1 document, made from the endpoints and their zod schemas. */
import { createRequire } from 'node:module';
import { z } from 'zod';
import { PROBLEM_TYPE, problemSchema } from './answers/problems.ts';
import { sendBytes } from './answers/send.ts';
import type { Content, Endpoint, Parameter } from './endpoint.ts';

type Json = Record<string, unknown>;

const PATH_PARAMETER = /:(\w+)/g;
const SCHEMA_TYPES = { number: 'number', boolean: 'boolean', text: 'string', list: 'string' };

const mapValues = <T>(record: Record<string, T>, change: (value: T) => unknown): Json =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

function parameter({ name, help, type, choices }: Parameter, place: string): Json {
  const value = { type: SCHEMA_TYPES[type], enum: choices };
  const form = type === 'list' ? { schema: { type: 'array', items: value }, explode: false } : { schema: value };
  return { name, in: place, description: help[0].toUpperCase() + help.slice(1), ...form };
}

function describeApi(endpoints: readonly Endpoint[], needsKey: boolean): Json {
  const schemas: Json = {};

  function schemaOf(schema: z.ZodType | null): Json {
    if (!schema) return {};
    // As input, an object is open unless it is strict: so answers may gain properties, and requests may not.
    // Wrapped, so that a named schema at the top becomes a reference like any other.
    const text = JSON.stringify(z.toJSONSchema(z.array(schema), { io: 'input' }));
    const { $defs = {}, items } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    Object.assign(
      schemas,
      mapValues<Json>($defs, ({ id: _id, ...definition }) => definition),
    );
    return { schema: items };
  }

  const contentOf = (content: Content | undefined): Json | undefined => content && mapValues(content, schemaOf);
  const problem = { description: 'A problem', content: contentOf({ [PROBLEM_TYPE]: problemSchema }) };
  const paths: Record<string, Json> = {};
  for (const { id, method, path, tag, summary, open, query = [], headers = [], body, responses } of endpoints) {
    const inPath = [...path.matchAll(PATH_PARAMETER)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: /^[xyz]$/.test(name) ? 'integer' : 'string' },
    }));
    const template = path.replace(PATH_PARAMETER, '{$1}');
    paths[template] ??= {};
    paths[template][method] = {
      operationId: id,
      tags: [tag],
      summary,
      security: open ? [] : undefined,
      parameters: [
        ...inPath,
        ...query.map((each) => parameter(each, 'query')),
        ...headers.map((each) => parameter(each, 'header')),
      ],
      requestBody: body && { required: true, content: contentOf(body) },
      responses: {
        ...mapValues(responses, ({ description, content }) => ({ description, content: contentOf(content) })),
        default: problem,
      },
    };
  }

  const { name, version, description, license } = createRequire(import.meta.url)('../../package.json');
  return {
    openapi: '3.1.0',
    info: { title: name, version, description, license: { name: license, identifier: license } },
    servers: [{ url: '/' }],
    security: [{ bearer: [] }, { header: [] }, ...(needsKey ? [] : [{}])],
    paths,
    components: {
      schemas,
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        header: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
    },
  };
}

/** The endpoint that describes `others`, and itself. */
export function openApiEndpoint(others: readonly Endpoint[], needsKey: boolean): Endpoint {
  let document: Buffer | undefined;
  const endpoint: Endpoint = {
    id: 'openApi',
    method: 'get',
    path: '/openapi.json',
    tag: 'Operations',
    summary: 'This document',
    responses: { 200: { description: 'OpenAPI 3.1', content: { 'application/json': z.looseObject({}) } } },
    handle(_request, response) {
      document ??= Buffer.from(JSON.stringify(describeApi([...others, endpoint], needsKey)));
      sendBytes(response, 'application/json', document);
    },
  };
  return endpoint;
}
