import { CareRankError, Dataset, fit, Model } from 'care-rank';

export async function bestRank(signal: AbortSignal): Promise<number> {
  using data = await Dataset.fromRows({ comparisons: [{ winner: 'A', loser: 'B' }] });
  const model: Model = await fit(data, { lambda: 'cv', signal });
  // @ts-expect-error A misspelt option.
  await fit(data, { lamda: 3 });
  // @ts-expect-error A probability is a number.
  model.winProbability('A', 'B').toUpperCase();
  return (await model.leaderboard({ top: 1 }))[0].rankLower;
}

export const codeOf = (error: CareRankError): string => error.code;
