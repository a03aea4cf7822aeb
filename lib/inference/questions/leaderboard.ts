import type { LeaderboardRow, Standings } from '../results.js';
import { comparisonsIn } from '../../effects/categories.js';
import { inSlices, paced } from '../../support/control.js';
import { checkInteger } from '../../support/options.js';
import { sortIndexes } from '../../support/sort.js';
import type { Analysis } from '../analysis.js';
import { checkSimultaneous, type LeaderboardOptions, type RankOptions } from '../options.js';
import { amongOf, itemsOf, scoresAt } from '../question.js';
import { rankBounds, ranksOf } from './ranks.js';

export async function standings(
  analysis: Analysis,
  options: LeaderboardOptions & Pick<RankOptions, 'items'>,
): Promise<Standings> {
  const { data, fit, task } = analysis;
  const top = options.top === undefined ? Infinity : checkInteger('top', options.top, 1);
  const among = await amongOf(analysis, options.among);
  const scores = await scoresAt(analysis, options.covariates);
  const items =
    options.items === undefined ? among : await itemsOf(analysis, options.items, 'items');
  const shown = (await sortIndexes(items, (a, b) => scores[b] - scores[a], task)).slice(0, top);

  // The data chose which items are shown, so a simultaneous level must hold over all of them.
  const asked = checkSimultaneous(options.simultaneous) ? items : shown;
  const { calibrated, lower, upper } = await rankBounds(analysis, asked, among, options);
  const positionOf = new Uint32Array(scores.length);
  for (let position = 0; position < asked.length; position++)
    positionOf[asked[position]] = position;
  const ranks = await ranksOf(scores, shown, among, task);

  const comparisons = await paced(comparisonsIn(data, fit.posterior), task);
  const rows: LeaderboardRow[] = [];
  await inSlices(task, shown.length, 100, (begin, end) => {
    for (let k = begin; k < end; k++) {
      const item = shown[k];
      const rank = ranks[k];
      rows.push({
        rank,
        id: data.ids[item],
        score: scores[item],
        intrinsic: fit.alpha[item],
        comparisons: comparisons[item],
        rankLower: Math.min(rank, lower[positionOf[item]]),
        rankUpper: Math.max(rank, upper[positionOf[item]]),
      });
    }
  });
  return { ...calibrated, rows };
}
