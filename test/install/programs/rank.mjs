import { backendInfo, Dataset, fit } from 'care-rank';

const data = await Dataset.fromFiles({
  comparisons: 'comparisons.csv',
  items: 'items.csv',
  covariates: ['x1', 'x2', 'x3'],
});
const model = await fit(data, { lambda: 2 });
const leaderboard = await model.leaderboard({ top: 5, draws: 200 });
const { summary, warnings } = model;
console.log(
  JSON.stringify({ arch: process.arch, ...backendInfo(), summary, warnings, leaderboard }),
);
