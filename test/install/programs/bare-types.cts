// Needs nothing of Node's types, the DOM's, or any library past ES2020.
import { CareRankError, Dataset, fit, type LeaderboardRow, Model } from 'care-rank';

export async function best(path: string): Promise<LeaderboardRow> {
  const model: Model = await fit(await Dataset.fromFiles({ comparisons: path }));
  // @ts-expect-error A misspelt option.
  await model.leaderboard({ tpo: 1 });
  return (await model.leaderboard({ top: 1 }))[0];
}

export const load = (path: string): Promise<Model> => Model.load(path);
export const causeOf = (error: CareRankError): unknown => error.cause;
