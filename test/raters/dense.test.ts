// Categories and raters against dense matrices, at the variances and slopes that the fit learnt.
import { fit, Model } from '../../lib/index.js';
import { stateOf } from '../../lib/fitted/fit-state.js';
import { fittedOf } from '../../lib/model/model.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { apply, inner, sequence, table } from '../helpers/dense.js';
import { plainPosterior } from '../pooled/plain-posterior.js';
import { BOTH, datasetOf, simulatedVotes } from './votes.js';

const [ITEMS, CATEGORIES, SPREAD] = [6, 3, 1.1];
const RATERS = [{ care: 1.5, bias: 0.8 }, { care: 1 }, { care: -1, bias: -0.5 }, { care: 1.5 }];
const IDS = sequence(ITEMS, (item) => `i${item}`);

/** Every parameter is there, whether or not a vote bears on it. */
function plainModel(votes, posterior) {
  const of = (effect) => stateOf(posterior, effect);
  const parameters = [];
  const add = (name, owner, deviation) => parameters.push({ name, owner, deviation });
  add('common', -1, 1);
  RATERS.forEach((_, rater) => add(`bias r${rater}`, -1, of('side bias').deviations.bias));
  IDS.forEach((id, item) => {
    add(id, item, SPREAD);
    for (let k = 0; k < CATEGORIES; k++)
      add(`${id} c${k}`, item, of('categories').deviations.category);
    RATERS.forEach((_, rater) => add(`${id} r${rater}`, item, of('taste').deviations.taste));
  });
  const rowOf = (entries) => parameters.map(({ name }) => entries[name] ?? 0);
  const sideOf = (side, { topic, judge }, half) => {
    const care = of('care').extras[Number(judge.slice(1))];
    const entries = { common: half, [`bias ${judge}`]: half };
    for (const id of [side].flat())
      Object.assign(entries, { [id]: care, [`${id} ${topic}`]: care, [`${id} ${judge}`]: 1 });
    return rowOf(entries);
  };
  const size = parameters.length;
  const { means, covariance } = plainPosterior({
    games: votes.map((vote) => ({
      a: sideOf(vote.a, vote, 0.5),
      b: sideOf(vote.b, vote, -0.5),
      y: vote.outcome,
    })),
    precision: table(size, size, (i, j) => Number(i === j) / parameters[i].deviation ** 2),
    owners: parameters.map(({ owner }) => owner),
  });
  return { means, covariance, rowOf };
}

for (const size of [1, 2]) {
  testBoth(
    `sides of ${size} in categories and before raters agree with dense matrices`,
    async (t, run) => {
      // The first item is never seen in the last category.
      const votes = simulatedVotes({
        items: ITEMS,
        raters: RATERS,
        categories: CATEGORIES,
        taste: 0.5,
        size,
      }).filter(({ a, b, topic }) => topic !== 'c2' || ![a, b].flat().includes('i0'));
      const fitted = await fit(await datasetOf(votes, BOTH, run), {
        spread: SPREAD,
        tolerance: 1e-9,
        ...run,
      });
      const { posterior } = fittedOf(fitted, 'model').fit;
      const { means, covariance, rowOf } = plainModel(votes, posterior);
      const shares = sequence(
        CATEGORIES,
        (k) => votes.filter(({ topic }) => topic === `c${k}`).length / votes.length,
      );

      for (const model of [fitted, Model.fromBytes(fitted.toBytes())]) {
        t.deepEqual(model.categories, ['c0', 'c1', 'c2']);
        const views = [
          [model, shares],
          [model.within('c1'), [0, 1, 0]],
          [Model.fromBytes(model.within('c1').within('c2').toBytes()), [0, 0, 1]],
        ];
        for (const [view, mix] of views) {
          const rows = IDS.map((id) =>
            rowOf({
              [id]: 1,
              ...Object.fromEntries(mix.map((share, k) => [`${id} c${k}`, share])),
            }),
          );
          assertClose(t, view.scores, apply(rows, means), 1e-6);
          const gap = rows[0].map((value, k) => value - rows[3][k]);
          const { standardError } = await view.compare('i0', 'i3', run);
          assertClose(t, standardError ** 2, inner(gap, apply(covariance, gap)), 1e-5, 0);
        }
        for (const { id, sideBias } of await model.raters(run))
          assertClose(t, sideBias, inner(rowOf({ common: 1, [`bias ${id}`]: 1 }), means), 1e-6);
      }
    },
  );
}
