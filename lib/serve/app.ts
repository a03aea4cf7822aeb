/* Puts the routes behind Fastify, with one form of refusal for all. */
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { CareRankError } from '../support/errors.js';
import { API } from './api.js';
import { FIRST_ROUTES } from './first-routes.js';
import { type Access, guard } from './guard.js';
import { JUDGING } from './judging.js';
import type { League } from './league.js';
import { type Asked, KEY, notFound, objectOf, openApi, type Routes } from './route.js';
import { missingPeer } from './store.js';

const LARGEST_BODY = 100_000;
const REQUEST_MS = 60_000;

const ROUTES: Routes = {
  ...API,
  ...JUDGING,
  ...FIRST_ROUTES,
  'GET /openapi.json': { summary: 'This document', answer: () => openApi(ROUTES) },
};

/** Any other code of ours is the sender's fault: 400. */
const STATUSES: Record<string, number> = {
  NOT_ALLOWED: 401,
  OTHER_SITE: 403,
  NOT_FOUND: 404,
  KEY_REUSED: 409,
  TOO_LARGE: 413,
  TOO_MANY_REQUESTS: 429,
  ABORT_ERR: 503,
  DISPOSED: 503,
  INTERNAL_ERROR: 503,
  OUT_OF_MEMORY: 503,
  FILE_UNWRITABLE: 507,
};

const HEADERS = {
  // A picture that is opened by itself runs no script, and a judge's link is never passed on.
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

function coded(error: FastifyError, request: FastifyRequest): CareRankError | undefined {
  if (error instanceof CareRankError) return error;
  const stray = error.validation?.[0].params.additionalProperty;
  if (typeof stray === 'string')
    return new CareRankError('UNKNOWN_OPTION', `This route has no parameter "${stray}".`);
  if (error.statusCode === 413)
    return new CareRankError('TOO_LARGE', `The limit is ${request.routeOptions.bodyLimit} bytes.`);
  const isSenders = error.statusCode !== undefined && error.statusCode < 500;
  return isSenders ? new CareRankError('INVALID_OPTION', error.message) : undefined;
}

function parseBody(_request: FastifyRequest, text: string): Promise<unknown> {
  return new Promise((resolve) => resolve(text === '' ? undefined : JSON.parse(text))).catch(
    ({ message }: Error) => Promise.reject(new CareRankError('INVALID_JSON', message)),
  );
}

/** Work for a client that has gone is stopped. */
function signalOf({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  raw.once('close', () => gone.abort());
  return gone.signal;
}

/** Closing it closes the league. */
export async function createApp(league: League, access: Access): Promise<FastifyInstance> {
  const { fastify } = await import('fastify').catch(missingPeer);
  const refuse = (error: FastifyError, request: FastifyRequest, reply: FastifyReply): void => {
    const known = coded(error, request);
    const status = known ? (STATUSES[known.code] ?? 400) : 500;
    if (status === 500 || status === 507) league.setup.options.onError(error);
    if (status === 429) void reply.header('retry-after', 1);
    const { code = 'INTERNAL_ERROR', message = 'The request failed.' } = known ?? {};
    void reply.code(status).type('application/json').send({ code, message });
  };
  const app = fastify({
    bodyLimit: LARGEST_BODY,
    requestTimeout: REQUEST_MS,
    routerOptions: { maxParamLength: 2000 },
    ajv: { customOptions: { removeAdditional: false } },
    frameworkErrors: refuse,
  });
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(() => Promise.reject(notFound('There is no such route.')));
  // Every body is JSON, whatever it is said to be, so that a plain `curl -d` works.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'string' }, parseBody);
  const check = guard(access);
  app.addHook('onRequest', async (request, reply) => {
    void reply.headers(HEADERS);
    check(request, (request.routeOptions.config as { isPrivate?: boolean }).isPrivate);
  });
  app.addHook('onClose', () => league.close());

  for (const [line, route] of Object.entries(ROUTES)) {
    const [method, url] = line.split(' ');
    const { query = {}, bodyLimit, isPrivate, status = 200, type } = route;
    const querystring = { ...objectOf(query), additionalProperties: false };
    app.route({
      method,
      url,
      bodyLimit,
      config: { isPrivate },
      schema: { querystring, headers: objectOf({ 'idempotency-key': KEY }) },
      async handler(request, reply) {
        void reply.code(status);
        if (type?.startsWith('text/')) void reply.type(`${type}; charset=utf-8`);
        const key = request.headers['idempotency-key'] as string | undefined;
        return route.answer({
          league,
          asked: { ...(request.query as Asked), ...(request.params as Partial<Asked>) },
          body: request.body,
          key: key && `sent ${key}`,
          signal: () => signalOf(reply),
          reply,
          isGuarded: access.token !== undefined,
        });
      },
    });
  }
  return app;
}
