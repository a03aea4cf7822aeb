/* What the version 3 files were fitted to, and the figures that they must keep giving. */
import { Dataset, rank } from '../../lib/index.js';
import { sequence } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { randomSource } from '../helpers/problems.js';

const IDS = sequence(8, (item) => `p${item}`);

function games(rowOf) {
  const random = randomSource(5);
  return sequence(90, (row) => {
    const order = IDS.map((id) => [id, random.uniform()]).sort((x, y) => x[1] - y[1]);
    const [a, b, c, d] = order.map(([id]) => id);
    const lead = (IDS.indexOf(a) - IDS.indexOf(b)) / 3;
    const outcome = random.uniform() < 0.1 ? 0.5 : Number(random.uniform() < logistic(lead));
    return rowOf({ a, b, c, d, outcome, row });
  });
}

export const RECIPES = {
  teams: [
    {
      comparisons: games(({ a, b, c, d, outcome, row }) => {
        return { a: [a, c], b: row % 5 ? [b, d] : [b], outcome, season: 2020 + (row % 3) };
      }),
      time: 'season',
    },
    { prior: 'opponents', experience: true },
  ],
  raters: [
    {
      comparisons: games(({ a, b, outcome, row }) => {
        return { a, b, outcome, kind: row % 2 ? 'prose' : 'verse', judge: `judge ${row % 3}` };
      }),
      category: 'kind',
      rater: 'judge',
    },
    {},
  ],
  margins: [
    {
      comparisons: games(({ a, b, outcome, row }) => ({
        a,
        b,
        lead: (2 * outcome - 1) * (1 + (row % 4)),
      })),
      margin: 'lead',
    },
    {},
  ],
  mixture: [
    {
      comparisons: games(({ a, b, outcome }) => ({ a, b, outcome })),
      items: IDS.map((id, item) => ({ id, size: item + (item % 3) })),
      covariates: ['size'],
    },
    { prior: 'mixture' },
  ],
};

export async function modelOf([input, options], run = {}) {
  return (await rank(await Dataset.fromRows(input, run), { ...options, ...run })).model;
}

/** Nothing here is drawn at random. */
export async function figuresOf(model, run = {}) {
  const { win, tie } = model.chances('p1', 'p5');
  const views = [model.time && model.at(2020), model.categories?.length && model.within('verse')];
  const raters = model.raterCount > 0 ? await model.raters(run) : [];
  const errors = model.prior === 'mixture' ? [] : [await model.compare('p1', 'p5', run)];
  return [
    ...[model, ...views].flatMap((view) => (view ? [...view.scores] : [])),
    ...[win, tie, model.winProbability(['p0', 'p7'], ['p3', 'p4']), model.dataset.comparisonCount],
    ...raters.flatMap(({ votes, care }) => [votes, care]),
    ...errors.map(({ standardError }) => standardError),
  ];
}
