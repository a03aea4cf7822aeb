/* `model.raters`: who follows the consensus, who leans to one side, and who counts for how much. */
import { forEachEntrant } from '../effects/labels.js';
import { slopeEvidence, SLOPES, type SlopeEvidence } from '../effects/raters/care.js';
import { COMMON } from '../effects/raters/side-bias.js';
import { dot, rowOf, sumOf } from '../engine/matrix.js';
import { stateOf, type Placed, type Posterior } from '../fitted/fit-state.js';
import type { Analysis } from '../inference/analysis.js';
import { structureFor } from '../inference/methods/pooled.js';
import { bestFirst } from '../inference/questions/ranks.js';
import { listOf, paced } from '../support/control.js';
import { CareRankError } from '../support/errors.js';
import { range } from '../support/sort.js';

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

function raterFrom(id: string, votes: number, evidence: SlopeEvidence, rater: number): Rater {
  const chances = rowOf(evidence.chances, rater);
  const upTo = chances.map((_, k) => sumOf(chances.subarray(0, k + 1)));
  const isPoor = evidence.isTelling && votes >= LEAST_VOTES && upTo[SLOPES.indexOf(0)] > 0.5;
  return {
    id,
    votes,
    care: dot(chances, Float64Array.from(SLOPES)),
    careLower: EDGES[upTo.findIndex((chance) => chance > TAIL)],
    careUpper: EDGES[upTo.findIndex((chance) => chance > 1 - TAIL) + 1],
    influence: evidence.information[rater],
    flags: isPoor ? [chances[0] > 0.5 ? 'contrary' : 'careless'] : [],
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
  const evidence = await analysis.cached('slopes', async () => {
    const structure = await structureFor(analysis, posterior);
    const outcome = { ...structure, posterior, gamma: fit.gamma };
    return slopeEvidence(care, outcome, analysis).finally(structure.release);
  });
  const shares = new Float64Array(labels.length);
  const counting = forEachEntrant(data.sides.graph, (side, k, { count }, entrants) => {
    shares[of[side]] += count[k] / entrants;
  });
  await paced(counting, task);
  const votes = shares.map(Math.round);
  const rows = await listOf(task, votes.length, 500, (k) =>
    raterFrom(labels[k], votes[k], evidence, k),
  );
  addSideBias(rows, posterior);
  flagPartisans(rows, posterior);
  return Array.from(await bestFirst(range(rows.length), votes, task), (k) => rows[k]);
}
