/* Rank intervals that hold for the stated share of items, rather than for all at once. */
import { RANK_COLUMNS, type Matrix } from '../../engine/engine.js';
import { addScaled, at, sumOf, zeros } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import { checkInteger } from '../../support/options.js';
import { range, sortIndexes } from '../../support/sort.js';
import type { Analysis } from '../analysis.js';
import { NORMAL } from '../distributions.js';
import { sourceOf } from '../methods/draws.js';
import type { LikelySource } from '../methods/kind.js';
import { kindOf } from '../methods/kinds.js';
import { checkInference, type LikelyOptions, type Sampling } from '../options.js';
import { amongOf, scoresAt } from '../question.js';
import type { LikelyRank, LikelyRanks } from '../results.js';
import { drawsBeyond } from '../../support/draws.js';
import { gather, ranksOf } from './ranks.js';

/** Extremes kept for all items together, and bounds on those for each. Further draws come in batches. */
const KEPT = { inAll: 1 << 20, least: 32, most: 256 };

/** A row of RANK_COLUMNS for each of `among`: the mean over batches, so that memory is bounded. */
async function summariseDraws(
  source: LikelySource,
  among: Uint32Array,
  top: number,
  { level, draws, seed }: Sampling,
): Promise<Matrix> {
  const { system, estimator, scores, shrinkage } = source;
  const { distribution, inflation } = await system.analysis.clusterAllowance();
  // With few clusters the noise's variance is itself an estimate, so the noise is widened to t's.
  const widening = (inflation * distribution.quantile(level)) / NORMAL.quantile(level);
  const wanted = { estimator, noise: system.given.variance, draws, seed };
  system.analysis.task.stage('likely ranks');
  const from = await sourceOf(system, wanted, among.length, widening);
  const oneSided = (1 + level) / 2;
  const room = Math.min(KEPT.most, Math.max(KEPT.least, KEPT.inAll / among.length));
  const batches = Math.max(1, Math.ceil(drawsBeyond(oneSided, draws) / room));
  const size = Math.ceil(draws / batches);
  const keep = Math.max(1, drawsBeyond(oneSided, size));
  const statistic = { kind: 'ranks', among, scores, keep, top, shrinkage } as const;
  const summary = zeros(among.length, RANK_COLUMNS.count);
  for (let index = 0; index < batches; index++) {
    system.analysis.task.stage('likely ranks', { index, count: batches });
    const own = (seed + index * 2 ** 40) % 2 ** 53;
    addScaled(
      summary.values,
      1 / batches,
      await system.draw({ ...from, statistic, draws: size, seed: own }),
    );
  }
  return summary;
}

export async function likelyRanks(
  analysis: Analysis,
  options: LikelyOptions,
): Promise<LikelyRanks> {
  const { data, task } = analysis;
  const sampling = checkInference(options);
  const top = options.k === undefined ? 0 : checkInteger('k', options.k, 1);
  const among = await amongOf(analysis, options.among);
  const source = await kindOf(analysis).likelySource(options);
  const summary = await summariseDraws(source, among, top, sampling);

  const means = gather(source.means, among);
  const centre = sumOf(means) / among.length;
  // A model from `rank` has one origin for all its answers. The noise is that about `centre` anyway.
  const origin = analysis.fit.choice
    ? sumOf(gather(await scoresAt(analysis, options.covariates), among)) / among.length
    : 0;
  const ranks = await ranksOf(source.means, among, among, task);
  const order = await sortIndexes(range(among.length), (a, b) => means[b] - means[a], task);
  const rows: LikelyRank[] = [];
  await inSlices(task, order.length, 200, (begin, end) => {
    for (const m of order.subarray(begin, end)) {
      const score = means[m] - (centre - origin);
      const variance =
        at(summary, m, RANK_COLUMNS.meanSquare) - at(summary, m, RANK_COLUMNS.mean) ** 2;
      const row: LikelyRank = {
        id: data.ids[among[m]],
        score,
        standardError: Math.sqrt(Math.max(0, variance)),
        // A lopsided posterior can leave its own mean outside its central share.
        lower: Math.min(score, origin + at(summary, m, RANK_COLUMNS.lower)),
        upper: Math.max(score, origin + at(summary, m, RANK_COLUMNS.upper)),
        rank: ranks[m],
        rankLower: Math.min(ranks[m], Math.round(at(summary, m, RANK_COLUMNS.bestRank))),
        rankUpper: Math.max(ranks[m], Math.round(at(summary, m, RANK_COLUMNS.worstRank))),
      };
      if (top > 0)
        row.topProbability = Math.min(
          1,
          Math.round(at(summary, m, RANK_COLUMNS.topShare) * 1e12) / 1e12,
        );
      rows.push(row);
    }
  });
  return { ...source.inferred, rows };
}
