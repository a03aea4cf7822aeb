import { join } from 'node:path';
import test from 'ava';
import { fit, Model } from '../../lib/index.js';
import { temporaryFile, temporaryFolder } from '../cli/harness.js';
import { assertFails, json, output } from '../cli/run.js';
import { sequence } from '../helpers/dense.js';
import { datasetOf, simulatedVotes } from './votes.js';

const VOTES = simulatedVotes({
  items: 15,
  categories: 2,
  raters: [{ care: 0, votes: 200 }, ...sequence(7, () => ({}))],
});

async function saved(t, fields) {
  const model = await fit(await datasetOf(VOTES, fields));
  const path = join(temporaryFolder(t), 'votes.care');
  await model.save(path);
  return { model, path };
}

test('raters lists them in each format', async (t) => {
  const { model, path } = await saved(t);
  t.deepEqual((await json('raters', path)).raters, await model.raters());
  const table = await output('raters', path, '--flagged');
  t.regex(table, /^Rater .*Flags\nr0 +200 .* careless\n\n1 of 8 raters is flagged/);
  const lines = (await output('raters', path, '--top', 2, '--format', 'csv')).trim().split('\n');
  t.is(lines[0], 'id,votes,care,careLower,careUpper,sideBias,influence,flags');
  t.regex(lines[1], /^r0,200,.*,careless$/);
  t.is(lines.length, 3);
});

test('a model without raters is refused', async (t) => {
  const { path } = await saved(t, { category: 'topic' });
  await assertFails(t, ['raters', path], 1, /--rater.*NO_RATERS/);
});

test('--in answers in that category', async (t) => {
  const { model, path } = await saved(t);
  const text = await output('predict', path, 'i1', 'i2', '--in', 'c1', '--format', 'json');
  t.true(text.includes(String(model.within('c1').winProbability('i1', 'i2'))));
  await assertFails(t, ['top', path, '--k', 3, '--in', 'c2'], 1, /UNKNOWN_CATEGORY/);
});

test('rank --in gives the board of a category, and saves the whole model', async (t) => {
  const lines = VOTES.map(({ a, b, outcome, topic, judge }) =>
    [a, b, outcome, topic, judge].join(),
  );
  const file = temporaryFile(t, 'votes.csv', ['a,b,outcome,topic,judge', ...lines]);
  const path = join(temporaryFolder(t), 'votes.care');
  const words = ['rank', file, '--category', 'topic', '--rater', 'judge', '--in', 'c1'];
  const { leaderboard, category } = await json(...words, '--save', path);
  const model = await Model.load(path);
  t.deepEqual([category, model.category], ['c1', undefined]);
  for (const { id, score } of leaderboard) t.is(score, model.within('c1').score(id));
  t.regex(await output(words), /ranked in the category "c1".*1 of 8 raters is flagged/s);
});
