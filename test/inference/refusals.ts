/* Which refusals an input deserves, worked out from its rows without the library. */
import { sequence } from '../helpers/dense.js';

/** Rows further apart than this in information leave too few digits for the lighter ones. */
const WIDEST_RANGE = 1e8;
/** Past this many comparisons in a row, rounding in the gradient exceeds the tolerance. */
const LARGEST_COUNT = 1e12;

/** Exactly, for whole numbers. */
function rankOf(matrix) {
  let rows = matrix.map((row) => row.map(BigInt));
  let rank = 0;
  for (const k of sequence(matrix[0].length)) {
    const pivot = rows.find((row) => row[k] !== 0n);
    if (!pivot) continue;
    rows = rows.map((row) => row.map((value, j) => value * pivot[k] - pivot[j] * row[k]));
    rank++;
  }
  return rank;
}

/** The facts about an input with at most one context column, and whole covariates and context. */
export function factsOf(input) {
  const d = input.covariates?.names.length ?? 0;
  const rows = sequence(input.a.length, (row) => {
    const a = input.a[row];
    const b = input.b[row];
    const { values } = input.covariates ?? {};
    return {
      a,
      b,
      count: input.count?.[row] ?? 1,
      weight: input.weight?.[row] ?? 1,
      cluster: input.cluster?.[row],
      sides: sequence(input.itemCount, (item) => Number(item === a) - Number(item === b)),
      differences: sequence(d, (k) => values[a * d + k] - values[b * d + k]),
      context: input.context ? [input.context.values[row]] : [],
    };
  }).filter(({ a, b, count }) => a !== b && count > 0);
  if (rows.length === 0) return { ofFit: ['NO_COMPARISONS'] };

  const compared = new Set(rows.flatMap(({ a, b }) => [a, b])).size;
  const columns = rows.map((row) => [...row.differences, ...row.context]);
  const faults = {
    ONE_CLUSTER: input.cluster && new Set(rows.map((row) => row.cluster)).size === 1,
    TOO_MANY_COVARIATES: d >= compared,
    CONSTANT_COVARIATE: columns[0].some((_, k) => columns.every((row) => row[k] === 0)),
    COLLINEAR_COVARIATES: rankOf(columns) < columns[0].length,
  };
  const rankWith = (more) => rankOf(rows.map((row) => [...row.sides, ...more(row)]));
  const sizes = rows.map((row) => row.weight * row.count);
  const contexts = rows.flatMap((row) => row.context.filter(Boolean).map(Math.abs));
  const rangeOf = (values) => (values.length > 0 ? Math.max(...values) / Math.min(...values) : 1);
  return {
    /** The fit must be refused if there are any, and with one of them. */
    ofFit: Object.keys(faults).filter((code) => faults[code]),
    compared,
    isContextAbsorbed: input.context && rankWith((row) => row.context) === rankWith(() => []),
    isLopsided: rangeOf(sizes) * rangeOf(contexts) ** 2 > WIDEST_RANGE,
    isHuge: rows.some((row) => row.count > LARGEST_COUNT),
  };
}

/**
 * Results that are all decisive can widen a learnt prior until some chances are 0 or 1 to thirteen
 * digits. The pooled fit's steps are then too short to settle.
 */
export function isPooledPastCertainty({ outcome }, { spread, scores }) {
  const isDecisive = outcome.every((y) => y === 0 || y === 1);
  return spread !== undefined && isDecisive && Math.max(...scores) - Math.min(...scores) > 30;
}

/** Whether a given drift moves scores by thousands of log-odds over the data's span. */
export function driftsWildly({ time = [0] }, { drift = 0 }) {
  return drift * Math.sqrt(Math.max(...time) - Math.min(...time)) > 1000;
}

export function refusalsOfFit({ ofFit, isLopsided }) {
  return isLopsided ? [...ofFit, 'COLLINEAR_COVARIATES'] : ofFit;
}

/** `uses` says whether the call refits the support, and whether it may fit free scores. */
export function refusalsOfQuestion(facts, model, uses) {
  const { compared, isContextAbsorbed, isLopsided, isHuge } = facts;
  const d = model.beta.length;
  const isPlain = model.lambda === 0 && d === 0;
  const allowed = {
    SUPPORT_TOO_LARGE: uses.refit && !isPlain && 2 * model.support.length + d + 1 > compared,
    CONTEXT_NOT_IDENTIFIED:
      uses.free && model.gamma.length > 0 && (isContextAbsorbed || isLopsided),
    ILL_CONDITIONED: isLopsided || isHuge || (uses.refit && isContextAbsorbed && model.tau === 0),
  };
  return Object.keys(allowed).filter((code) => allowed[code]);
}
