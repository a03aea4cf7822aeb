/* Rank intervals that hold for the stated share of items, rather than for all at once. */
import { RANK_COLUMNS, type Matrix } from '../../engine/engine.js';
import { addScaled, at, zeros } from '../../engine/matrix.js';
import { meanOver } from '../../fitted/algebra.js';
import { listOf } from '../../support/control.js';
import { drawsBeyond } from '../../support/draws.js';
import { range } from '../../support/sort.js';
import { listed, type Analysis } from '../analysis.js';
import { NORMAL } from '../distributions.js';
import { checkMethodFor, kindOf } from '../methods/choice.js';
import { drawsFor } from '../methods/draws.js';
import type { Procedure } from '../methods/linear-system.js';
import type { Inferred, LikelyRank, LikelyRanks } from '../results.js';
import { allowanceOf } from '../uncertainty.js';
import { bestFirst, ranksOf } from './ranks.js';

/** Extremes kept for all items together, and bounds on those for each. Further draws come in batches. */
const KEPT = { inAll: 1 << 20, least: 32, most: 256 };

/** A row of RANK_COLUMNS for each of `among`: the mean over batches, so that memory is bounded. */
async function summariseDraws(source: Procedure, among: Uint32Array): Promise<Matrix> {
  const { system, scores, shrinkage } = source;
  const { task, options, sampling } = system.analysis;
  const { level, draws, seed } = sampling;
  const { distribution, inflation } = await allowanceOf(system.analysis);
  // With few clusters the noise's variance is itself an estimate, so the noise is widened to t's.
  const widening = (inflation * distribution.quantile(level)) / NORMAL.quantile(level);
  task.stage('likely ranks');
  const request = await drawsFor(source, among.length, widening);
  const oneSided = (1 + level) / 2;
  const room = Math.min(KEPT.most, Math.max(KEPT.least, KEPT.inAll / among.length));
  const batches = Math.max(1, Math.ceil(drawsBeyond(oneSided, draws) / room));
  const size = Math.ceil(draws / batches);
  const keep = Math.max(1, drawsBeyond(oneSided, size));
  const statistic = { kind: 'ranks', among, scores, keep, top: options.k ?? 0, shrinkage } as const;
  const summary = zeros(among.length, RANK_COLUMNS.count);
  for (let index = 0; index < batches; index++) {
    task.stage('likely ranks', { index, count: batches });
    const own = (seed + index * 2 ** 40) % 2 ** 53;
    const { values } = await system.bootstrap({ ...request, statistic, draws: size, seed: own });
    addScaled(summary.values, 1 / batches, values);
  }
  return summary;
}

/** A row for each of `among`, in that order, with scores whose mean is `origin`. */
export async function likelyAmong(
  analysis: Analysis,
  among: Uint32Array,
  origin: number,
): Promise<{ rows: LikelyRank[]; inferred: Inferred }> {
  const { data, options, task } = analysis;
  const source = await kindOf(analysis).likelySource();
  const { means = source.scores, inferred } = source;
  const summary = await summariseDraws(source, among);
  const centre = meanOver(among, (item) => means[item]);
  const ranks = await ranksOf(means, among, among, task);
  const { bestRank, worstRank, lower, upper, mean, meanSquare, topShare } = RANK_COLUMNS;
  const rows = await listOf(task, among.length, 200, (m) => {
    const score = means[among[m]] - (centre - origin);
    const row: LikelyRank = {
      id: data.ids[among[m]],
      score,
      standardError: Math.sqrt(Math.max(0, at(summary, m, meanSquare) - at(summary, m, mean) ** 2)),
      // A lopsided posterior can leave its own mean outside its central share.
      lower: Math.min(score, origin + at(summary, m, lower)),
      upper: Math.max(score, origin + at(summary, m, upper)),
      rank: ranks[m],
      rankLower: Math.min(ranks[m], Math.round(at(summary, m, bestRank))),
      rankUpper: Math.max(ranks[m], Math.round(at(summary, m, worstRank))),
    };
    if (options.k)
      row.topProbability = Math.min(1, Math.round(at(summary, m, topShare) * 1e12) / 1e12);
    return row;
  });
  return { rows, inferred };
}

export async function likelyRanks(analysis: Analysis): Promise<LikelyRanks> {
  const { fit, options, task } = analysis;
  if (!fit.posterior) checkMethodFor(options.method, ['full']);
  const among = await listed(analysis, 'among');
  // A model from `rank` has one origin for all its answers. The noise is that about the mean anyway.
  const origin = fit.choice ? meanOver(among, (item) => analysis.scores[item]) : 0;
  const { rows, inferred } = await likelyAmong(analysis, among, origin);
  const scores = Float64Array.from(rows, (row) => row.score);
  const order = await bestFirst(range(rows.length), scores, task);
  return { ...inferred, rows: await listOf(task, order.length, 10, (k) => rows[order[k]]) };
}
