/* The routes for judges. A link's secret names its judge, and allows votes and nothing else. */
import { randomInt } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { invalidValue, toId } from '../data/values.js';
import type { NextPair } from '../model/pooled/next.js';
import { CareRankError } from '../support/errors.js';
import { checkKeys } from '../support/options.js';
import { VOTE, voteOf } from './first-routes.js';
import { JUDGE_PAGE, JUDGE_POLICY } from './judge-page.js';
import type { League } from './league.js';
import { type Call, listOf, notFound, objectOf, type Routes, TEXT, whole } from './route.js';
import type { Fields } from './store.js';
import { findPicture } from './pictures.js';

/** Judges who ask at the same moment get one of so many good pairs each, and not all the best. */
const CHOICES = 4;

export function linkOf({ store }: League, judge: unknown): string {
  const name = toId(judge, () => 'name');
  if (name.length > 100 || /[\p{Cc}\p{Cs}]/u.test(name))
    throw invalidValue('name', 'plain text of at most 100 characters', name);
  return `/judge/${store.secretOf(name)}`;
}

/** Nothing for the nameless guest of the front page, who is welcome only where all are. */
function judgeOf({ league, asked: { link }, isGuarded }: Call): string | undefined {
  const judge = league.store.judgeWith(link);
  if (judge !== undefined || (link === 'guest' && !isGuarded)) return judge;
  throw new CareRankError('NOT_ALLOWED', 'To judge, you need a link of your own.');
}

/** A name could sway the judge, so it is shown only where there is nothing else. */
function shown(league: League, id: string): Fields {
  const { text, picture } = league.setup.items.get(id) ?? {};
  return {
    id,
    text: text ?? (picture ? undefined : (league.labelOf(id) ?? id)),
    picture: picture && `/pictures/${encodeURIComponent(id)}`,
  };
}

/** In proportion to the doubt about its result, as an unbeaten item would otherwise keep coming. */
function drawn(pairs: NextPair[]): NextPair | undefined {
  const doubts = pairs.map(({ winProbability: chance }) => chance * (1 - chance));
  const waits = doubts.map((doubt) => -Math.log(1 - Math.random()) / doubt);
  return pairs.at(waits.indexOf(Math.min(...waits)));
}

const PAGE = {
  query: { k: whole() },
  type: 'text/html',
  answer({ reply }: Call) {
    void reply.header('content-security-policy', JUDGE_POLICY);
    return JUDGE_PAGE;
  },
} as const;

export const JUDGING: Routes = {
  'GET /': { ...PAGE, summary: 'The judging page, for a guest. k aims its pairs at the best k' },
  'GET /judge/:link': { ...PAGE, summary: "A judge's own page" },
  'POST /judges': {
    summary: "Returns a judge's link, which is always the same for one name",
    body: objectOf({ name: TEXT }),
    returns: objectOf({ link: TEXT }),
    isPrivate: true,
    answer: ({ league, body }) => ({ link: linkOf(league, (body as Fields | null)?.name) }),
  },
  'GET /judge/:link/pair': {
    summary: 'A pair that this judge has not judged, and that is not among the pairs in not',
    query: { k: whole(), not: listOf(TEXT) },
    async answer(call) {
      const { league, asked, signal } = call;
      const { k, not = [] } = asked;
      const judge = judgeOf(call);
      const votes = judge === undefined ? [] : league.store.resultsOf(judge);
      const exclude = [
        ...votes.map(({ body }) => [body.a, body.b]),
        ...not.map((id, at) => [id, not[at ^ 1]]),
      ].filter((pair): pair is [string, string] => pair.every((id) => typeof id === 'string'));
      const wishes = { count: CHOICES, maxPerItem: 1, k, exclude, seed: randomInt(2 ** 31) };
      const pair = drawn(await league.live.nextPairs({ ...wishes, signal: signal() }));
      const sides = pair ? [pair.a, pair.b].map((id) => shown(league, id)) : [];
      return { judge, votes: votes.length, sides };
    },
  },
  'POST /judge/:link/votes': {
    summary: 'Records a vote, with the judge as its rater',
    body: VOTE,
    status: 201,
    answer(call) {
      const { league, body, key } = call;
      const rater = judgeOf(call);
      checkKeys(body, ['a', 'b', 'outcome'], 'A vote');
      const vote = { ...voteOf(league, body, rater), rater };
      // No rating comes back, as that would give the ranking away.
      return { id: league.record({ comparisons: [vote] }, key).ids[0] };
    },
  },
  'GET /pictures/:id': {
    summary: "An item's picture",
    type: 'image/*',
    async answer({ league, asked: { id }, reply }) {
      const found = await findPicture(league.setup.items.get(id));
      if (!found) throw notFound('No item with that id has a picture.');
      void reply.type(found.type).header('cache-control', 'private, max-age=600');
      return readFile(found.path);
    },
  },
};
