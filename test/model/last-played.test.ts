import { Dataset, fit, Model } from '../../lib/index.js';
import { testBoth } from '../helpers/backends.js';

const GAMES = [
  { winner: 'A', loser: 'B', day: '2020-03-01' },
  { winner: 'C', loser: 'A', day: '2022-05-17' },
  { winner: 'B', loser: 'A', day: '2021-01-09' },
];

testBoth('an item last played at its latest result up to the model’s time', async (t, run) => {
  const dataset = await Dataset.fromRows({ comparisons: GAMES, time: 'day' }, run);
  const days = (model) => model.ids.map((id) => model.lastPlayed(id)?.toISOString().slice(0, 10));
  for (const drift of [0, 0.3]) {
    const model = Model.fromBytes((await fit(dataset, { drift, ...run })).toBytes());
    t.deepEqual(days(model), ['2022-05-17', '2021-01-09', '2022-05-17']);
    t.deepEqual(days(model.at('2021-01-08')), ['2020-03-01', '2020-03-01', undefined]);
  }
  const timeless = await fit(dataset, { pooled: false, ...run });
  t.throws(() => timeless.lastPlayed('A'), { code: 'NO_TIMES' });
});
