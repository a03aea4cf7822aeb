import { backendInfo } from '../index.js';
import type * as Library from '../index.js';

/** An item as people see it: by its label where it has one. */
export interface Named {
  id: string;
  label?: string;
}

type OfBoard = 'itemCount' | 'prior' | 'reason' | 'reliability' | 'leftOff' | 'note' | 'level';
type OfModel = 'covariateNames' | 'contextNames' | 'spread' | 'drift' | 'period' | 'time';

/** Everything that one ranking found, as plain data. Every output format is a view of it. */
export interface Digest
  extends
    Pick<Library.Board, OfBoard | 'anchor'>,
    Pick<Library.Board['cautious'], 'method' | 'scale' | 'simultaneous'>,
    Pick<Library.Model, OfModel | 'summary' | 'category'>,
    Library.Explanation {
  leaderboard: Library.BoardRow[];
  comparisonCount: number;
  hasRankings: boolean;
  /** Where there are two or more. */
  raters?: Library.Rater[];
  /** The coefficients from the free scores, where there are covariates and the method is `full`. */
  freeCoefficients?: Library.Coefficient[];
  /** Whether people see scores as Elo-style ratings. The scores here are log-odds either way. */
  elo: boolean;
  engine: Library.BackendInfo;
}

export interface DigestOptions extends Omit<Library.ExplainOptions, 'level'> {
  elo?: boolean;
}

function engineOf({ summary }: Library.Model, threads = Infinity): Library.BackendInfo {
  if (summary.backend === 'js') return { backend: 'js', simd: 'none', dense: 'js', threads: 1 };
  const engine = backendInfo();
  return { ...engine, threads: Math.min(engine.threads, threads) };
}

/** A drift that could not be learnt moves no score, and so is shown as 0. */
export function driftOf({ time, drift = 0 }: Library.Model): number | undefined {
  return time === undefined ? undefined : drift;
}

export async function digestOf(board: Library.Board, options: DigestOptions): Promise<Digest> {
  const { model, rows, cautious, warnings, ...standing } = board;
  const { elo = false, test, ...given } = options;
  const { backend, threads, signal } = given;
  const inference = { ...given, level: board.level };
  const explanation = await model.explain({ ...inference, test });
  const { method, scale, simultaneous } = cautious;
  const isFree = method === 'full' && model.beta.length > 0;
  const { covariateNames, contextNames, spread, period, time, summary, dataset } = model;
  const told = new Set(warnings.map(({ code }) => code));
  return {
    ...standing,
    ...explanation,
    ...{ method, scale, simultaneous },
    ...{ covariateNames, contextNames, spread, drift: driftOf(model), period, time, summary },
    category: model.category,
    raters: model.raterCount > 1 ? await model.raters({ backend, threads, signal }) : undefined,
    leaderboard: rows,
    comparisonCount: dataset.comparisonCount,
    hasRankings: dataset.rankingCount > 0,
    freeCoefficients: isFree ? await model.coefficients({ ...inference, method }) : undefined,
    elo,
    engine: engineOf(model, options.threads),
    // The board has already judged whether groups that never meet bear on its rows.
    warnings: [
      ...warnings,
      ...explanation.warnings.filter(({ code }) => !told.has(code) && code !== 'DISCONNECTED'),
    ],
  };
}

export function nameOf(item: Named): string {
  return item.label || item.id;
}

/** With `shift` added to every score. */
export async function historyOf(
  model: Library.Model,
  id: string,
  options: Library.Inference,
  shift = 0,
): Promise<Library.HistoryPoint[]> {
  const points = await model.history(id, options);
  for (const point of points)
    for (const key of ['score', 'lower', 'upper'] as const) point[key] += shift;
  return points;
}

/** Where sparsity is not assumed, people see the coefficients that do not assume it either. */
export function shownCoefficients(digest: Digest): Library.Coefficient[] {
  return digest.freeCoefficients ?? digest.coefficients;
}

export function hasCovariates(digest: Digest): boolean {
  return digest.covariateNames.length > 0;
}
