/* A route is described once, for both the server and its OpenAPI document. */
import type { FastifyReply } from 'fastify';
import { CareRankError } from '../support/errors.js';
import type { League } from './league.js';

/** Every value that a path or a query can hold, once checked against the route's own list. */
export interface Asked {
  id: string;
  link: string;
  a: string[];
  b: string[];
  not?: string[];
  top: number;
  count: number;
  k?: number;
  refresh: number;
}

export interface Call {
  league: League;
  asked: Asked;
  body: unknown;
  /** From the header Idempotency-Key. */
  key: string | undefined;
  /** Aborts when the client has gone. */
  signal(): AbortSignal;
  reply: FastifyReply;
  /** Whether writes need a token. */
  isGuarded: boolean;
}

export interface Route {
  summary: string;
  query?: Record<string, Schema>;
  /** For the document only: the library checks the body, and words its faults better. */
  body?: Schema;
  bodyLimit?: number;
  /** By default 200, in JSON. */
  status?: number;
  type?: string;
  returns?: Schema;
  /** Needs the token, where there is one. */
  isPrivate?: boolean;
  answer(call: Call): unknown;
}

/** By method and path, as 'GET /players/:id'. */
export type Routes = Record<string, Route>;

export type Schema = Record<string, unknown>;

export const TEXT = { type: 'string' };
export const KEY = { ...TEXT, minLength: 1, maxLength: 200 };
export const NUMBER = { type: 'number' };
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const objectOf = (properties: Schema): Schema => ({ type: 'object', properties });
export const numbers = (...names: string[]): Schema =>
  Object.fromEntries(names.map((name) => [name, NUMBER]));
export const whole = (usual?: number, maximum = 1e7): Schema => ({
  type: 'integer',
  minimum: 1,
  maximum,
  ...(usual !== undefined && { default: usual }),
});

export function notFound(message: string): CareRankError {
  return new CareRankError('NOT_FOUND', message);
}

function operationOf(url: string, route: Route): Schema {
  const { summary, query = {}, body, status = 200, type = 'application/json' } = route;
  const inPath = [...url.matchAll(/:(\w+)/g)].map(([, name]) => name);
  const failure = objectOf({ code: TEXT, message: TEXT });
  return {
    summary,
    parameters: [
      ...inPath.map((name) => ({ name, in: 'path', required: true, schema: TEXT })),
      ...Object.entries(query).map(([name, schema]) => ({ name, in: 'query', schema })),
      ...(body ? [{ name: 'Idempotency-Key', in: 'header', schema: KEY }] : []),
    ],
    requestBody: body && { required: true, content: { 'application/json': { schema: body } } },
    responses: {
      [status]: { description: summary, content: { [type]: { schema: route.returns } } },
      default: { description: 'A refusal', content: { 'application/json': { schema: failure } } },
    },
    security: route.isPrivate && [{ token: [] }, {}],
  };
}

export function openApi(routes: Routes): Schema {
  const paths: Record<string, Schema> = {};
  for (const [line, route] of Object.entries(routes)) {
    const [method, url] = line.split(' ');
    const path = url.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [method.toLowerCase()]: operationOf(url, route) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'care-rank', version: '1' },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths,
  };
}
