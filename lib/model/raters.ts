/* `model.raters`: who follows the consensus, who leans to one side, and who counts for how much. */
import { forEachEntrant } from '../effects/labels.js';
import { COMMON } from '../effects/raters/side-bias.js';
import { slopeEvidence, SLOPES } from '../effects/raters/slopes.js';
import { dot, rowOf, sumOf } from '../engine/matrix.js';
import { stateOf, type Placed, type Posterior } from '../fitted/posterior.js';
import type { Analysis } from '../inference/analysis.js';
import { structureFor } from '../inference/methods/pooled.js';
import { listOf, paced } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { range, sortIndexes } from '../support/sort.js';

export type RaterFlag = 'careless' | 'contrary' | 'one-sided' | 'partisan';

export interface Rater {
  id: string;
  /** Comparisons and rankings. */
  votes: number;
  /** How closely the votes follow everyone's scores: 1 is usual, 0 is chance, and below is against them. */
  care: number;
  /** A 95% interval. */
  careLower: number;
  careUpper: number;
  /** The lean to side a, in log-odds. Absent where the sides' order is not known. */
  sideBias?: number;
  /** The rater's share of the information in the scores. */
  influence: number;
  flags: RaterFlag[];
}

/** Each slope stands for those nearer to it than to the next. */
const EDGES = [-1.5, -0.5, 0.25, 0.75, 1.25, 1.85, 2.55];
const TAIL = 0.025;
/** With fewer votes, a rater's care says more of the other raters than of this one. */
const LEAST_VOTES = 20;
/** In log-odds: a lean beyond the common one that is surely above this is one-sided. */
const LARGE_BIAS = 0.5;
/** A partisan's taste for some item is this large, in log-odds and beside what chance would give. */
const LARGE_TASTE = { size: 1, errors: 4.5 };

function careFrom(
  chances: Float64Array,
  isJudged: boolean,
): Pick<Rater, 'care' | 'careLower' | 'careUpper' | 'flags'> {
  const upTo = chances.map((_, k) => sumOf(chances.subarray(0, k + 1)));
  const flags: RaterFlag[] = [];
  if (isJudged && upTo[SLOPES.indexOf(0)] > 0.5)
    flags.push(chances[0] > 0.5 ? 'contrary' : 'careless');
  return {
    care: dot(chances, Float64Array.from(SLOPES)),
    careLower: EDGES[upTo.findIndex((chance) => chance > TAIL)],
    careUpper: EDGES[upTo.findIndex((chance) => chance > 1 - TAIL) + 1],
    flags,
  };
}

function addSideBias(rows: Rater[], posterior: Posterior): void {
  const own = stateOf(posterior, 'side bias');
  own?.key.forEach((rater, k) => {
    if (rater === COMMON) return;
    const bias = posterior.means[own.first + k];
    rows[rater].sideBias = posterior.means[own.first] + bias;
    const error = Math.sqrt(posterior.variances[own.first + k]);
    if (Math.abs(bias) - 2 * error > LARGE_BIAS) rows[rater].flags.push('one-sided');
  });
}

function flagPartisans(rows: Rater[], posterior: Posterior): void {
  const { first, key, deviations } = stateOf(posterior, 'taste') as Placed;
  key.forEach((rater, k) => {
    // An estimate varies by as much of the prior's variance as the votes have removed.
    const variance = Math.max(0, deviations.taste ** 2 - posterior.variances[first + k]);
    const bound = Math.max(LARGE_TASTE.size, LARGE_TASTE.errors * Math.sqrt(variance));
    const { flags } = rows[rater];
    if (Math.abs(posterior.means[first + k]) > bound && !flags.includes('partisan'))
      flags.push('partisan');
  });
}

/** Those with the most votes first. */
export async function raters(analysis: Analysis): Promise<Rater[]> {
  const { data, fit, task } = analysis;
  const { posterior } = fit;
  const care = stateOf(posterior, 'care');
  if (!posterior || !care || !data.sides?.raters) {
    const message =
      'The model has no raters to compare: name two or more in the comparisons (--rater), and rank again.';
    throw new CareRankError('NO_RATERS', message);
  }
  const { labels, of } = data.sides.raters;
  const { isTelling, chances, information } = await analysis.cached('slopes', async () => {
    const structure = await structureFor(analysis, posterior);
    const nodes = { ...structure, gamma: fit.gamma };
    return slopeEvidence(care, posterior, analysis, nodes).finally(() => structure.release());
  });
  const votes = new Float64Array(labels.length);
  const countVote = (side: number, count: number, entrants: number): void => {
    votes[of[side]] += count / entrants;
  };
  await paced(forEachEntrant(data.sides.graph, countVote), task);
  const rows = await listOf(task, labels.length, 500, (k): Rater => {
    const counts = { id: labels[k], votes: Math.round(votes[k]) };
    const { flags, ...slope } = careFrom(
      rowOf(chances, k),
      isTelling && counts.votes >= LEAST_VOTES,
    );
    return { ...counts, ...slope, influence: information[k], flags };
  });
  addSideBias(rows, posterior);
  flagPartisans(rows, posterior);
  const order = await sortIndexes(
    range(rows.length),
    (a, b) => rows[b].votes - rows[a].votes || a - b,
    task,
  );
  return Array.from(order, (k) => rows[k]);
}
