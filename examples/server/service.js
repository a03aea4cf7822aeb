import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { CareRankError } from 'care-rank';
import { likelyBoard, nextPair, rowOf } from './voting.js';

const MAX_BODY_BYTES = 1e7;
/** The page may use only this server's own files and routes. */
const POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'";

const reply = (status, body) => ({
  status,
  type: 'application/json',
  text: `${JSON.stringify(body)}\n`,
});
const refusal = (status, code, message) => reply(status, { code, message });

function pageFile(name, type) {
  const text = readFileSync(new URL(`page/${name}`, import.meta.url), 'utf8');
  return { status: 200, type: `${type}; charset=utf-8`, text };
}

const PAGE = new Map([
  ['/', pageFile('index.html', 'text/html')],
  ['/vote.css', pageFile('vote.css', 'text/css')],
  ['/vote.js', pageFile('vote.js', 'text/javascript')],
]);

async function get(ratings, { pathname, searchParams: query }, signal) {
  const { model } = ratings;
  const { comparisonCount: comparisons } = model.dataset;
  const top = Number(query.get('top') ?? 10);
  const k = query.has('k') ? Number(query.get('k')) : undefined;
  switch (pathname) {
    case '/probability': {
      const probability = model.winProbability(query.get('a'), query.get('b'));
      return reply(200, { probability, comparisons });
    }
    case '/leaderboard':
      return reply(200, await model.leaderboard({ top, signal }));
    case '/likely':
      if (!(Number.isInteger(top) && top >= 1))
        return refusal(400, 'INVALID_OPTION', 'top must be a whole number of at least 1.');
      return reply(200, await likelyBoard(model, { top, k, signal }));
    case '/history':
      return reply(200, await model.history(query.get('id'), { signal }));
    case '/pair': {
      const exclude = query.has('not') ? [query.getAll('not')] : [];
      return reply(200, { pair: await nextPair(model, { k, exclude, signal }) });
    }
    case '/status':
      return reply(200, { comparisons, time: model.time, refitting: ratings.isRefitting });
    default:
      return PAGE.get(pathname);
  }
}

async function post(ratings, { pathname }, request) {
  if (pathname !== '/comparisons' && pathname !== '/votes') return undefined;
  const { origin, host, 'content-length': length } = request.headers;
  // A browser names the page that sends a request, and another site's page must not vote.
  if (origin !== undefined && origin.split('://')[1] !== host)
    return refusal(403, 'OTHER_SITE', 'Results are not taken from the pages of other sites.');
  if (!(Number(length) <= MAX_BODY_BYTES))
    return refusal(413, 'TOO_LARGE', `Send a Content-Length of at most ${MAX_BODY_BYTES}.`);
  const body = (await json(request)) ?? {};
  if (pathname === '/comparisons') {
    await ratings.add(body);
    return reply(202, {});
  }
  await ratings.add({ comparisons: [rowOf(ratings.model, body)] });
  await ratings.caughtUp();
  return reply(200, {});
}

async function answer(ratings, request, signal) {
  const url = new URL(request.url, 'http://localhost');
  let found;
  if (request.method === 'GET') found = await get(ratings, url, signal);
  if (request.method === 'POST') found = await post(ratings, url, request);
  return found ?? refusal(404, 'NOT_FOUND', 'There is no such route.');
}

function failure(error) {
  if (error instanceof SyntaxError) return refusal(400, 'INVALID_JSON', error.message);
  if (error instanceof CareRankError) {
    const isOurs = ['OUT_OF_MEMORY', 'INTERNAL_ERROR', 'ABORT_ERR'].includes(error.code);
    return refusal(isOurs ? 503 : 400, error.code, error.message);
  }
  console.error(error);
  return refusal(500, 'INTERNAL_ERROR', 'The request failed.');
}

export function createService(ratings) {
  return createServer(async (request, response) => {
    // Work for a client that has gone is stopped.
    const gone = new AbortController();
    response.on('close', () => gone.abort());
    const { status, type, text } = await answer(ratings, request, gone.signal).catch(failure);
    response.writeHead(status, { 'content-type': type, 'content-security-policy': POLICY });
    response.end(text);
  });
}
