import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { CareRankError } from 'care-rank';

const MAX_BODY_BYTES = 1e7;

const refusal = (status, code, message) => [status, { code, message }];

async function answer(ratings, request, signal) {
  const { pathname, searchParams } = new URL(request.url, 'http://localhost');
  const { model } = ratings;
  switch (`${request.method} ${pathname}`) {
    case 'GET /probability': {
      const probability = model.winProbability(searchParams.get('a'), searchParams.get('b'));
      return [200, { probability, comparisons: model.dataset.comparisonCount }];
    }
    case 'GET /leaderboard':
      return [200, await model.leaderboard({ top: Number(searchParams.get('top') ?? 10), signal })];
    case 'GET /status':
      return [200, { comparisons: model.dataset.comparisonCount, refitting: ratings.isRefitting }];
    case 'POST /comparisons':
      if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) {
        return refusal(413, 'TOO_LARGE', `Send a Content-Length of at most ${MAX_BODY_BYTES}.`);
      }
      await ratings.add((await json(request)) ?? {});
      return [202, {}];
    default:
      return refusal(404, 'NOT_FOUND', 'There is no such route.');
  }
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
    const [status, body] = await answer(ratings, request, gone.signal).catch(failure);
    response.writeHead(status, { 'content-type': 'application/json' });
    response.end(`${JSON.stringify(body)}\n`);
  });
}
