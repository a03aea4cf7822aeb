// Crowd workers' votes on the answers of 59 language models.
import { readFileSync } from 'node:fs';
import papa from 'papaparse';
import { fit, rank } from '../../lib/index.js';

import { sequence, sum } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { randomSource } from '../helpers/problems.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { datasetOf } from './votes.js';

const OUTCOMES = { left: 1, tie: 0.5, right: 0 };

function readVotes() {
  const text = readFileSync(sharedPath('data/llmfao_crowd-comparisons.csv'), 'utf8');
  return papa
    .parse(text, { header: true, skipEmptyLines: true })
    .data.map(({ left, right, winner, prompt, worker }) => {
      return { a: left, b: right, outcome: OUTCOMES[winner], topic: prompt, judge: worker };
    });
}

const bestModel = async (data) => (await rank(data)).model;
const orderOf = (model) => model.ids.toSorted((a, b) => model.score(b) - model.score(a));

sharedTest('prompts and raters bring the loss on a held-out fifth to 0.60', async (t) => {
  const random = randomSource(1);
  const { held, kept } = { held: [], kept: [] };
  for (const vote of readVotes()) (random.uniform() < 0.2 ? held : kept).push(vote);
  const model = await bestModel(await datasetOf(kept));
  const views = new Map(model.categories.map((name) => [name, model.within(name)]));
  const raters = new Map((await model.raters()).map((rater) => [rater.id, rater]));
  const losses = held.map(({ a, b, outcome, topic, judge }) => {
    const { care, sideBias } = raters.get(judge) ?? { care: 1, sideBias: 0 };
    const usual = views.get(topic).winProbability(a, b);
    const chance = logistic(Math.max(0, care) * Math.log(usual / (1 - usual)) + sideBias);
    return -outcome * Math.log(chance) - (1 - outcome) * Math.log(1 - chance);
  });
  t.log(sum(losses) / losses.length);
  t.true(sum(losses) / losses.length <= 0.6);
});

for (const [name, fields] of [
  ['raters', { rater: 'judge' }],
  ['prompts and raters', undefined],
]) {
  sharedTest(
    `with ${name}, 3,000 votes from one rater move a model by at most 8 places`,
    async (t) => {
      const votes = readVotes();
      const order = orderOf(await bestModel(await datasetOf(votes, fields)));
      const random = randomSource(2);
      for (const [target, result] of [
        [order.at(-1), 1],
        [order[0], 0],
      ]) {
        const others = order.filter((id) => id !== target);
        const stuffing = sequence(3000, (k) => {
          const other = others[random.below(others.length)];
          const sides =
            k % 2
              ? { a: target, b: other, outcome: result }
              : { a: other, b: target, outcome: 1 - result };
          return { ...sides, topic: votes[random.below(votes.length)].topic, judge: 'stuffer' };
        });
        const data = await datasetOf([...votes, ...stuffing], fields);
        const moveIn = (model) => Math.abs(orderOf(model).indexOf(target) - order.indexOf(target));
        const model = await bestModel(data);
        const { flags } = (await model.raters()).find(({ id }) => id === 'stuffer');
        t.log(target, moveIn(model), flags);
        t.true(moveIn(await fit(data, { pooled: false })) > 50);
        t.true(moveIn(model) <= 8);
        t.true(flags.includes('partisan'));
      }
    },
  );
}
