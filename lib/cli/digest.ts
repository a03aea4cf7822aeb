import { backendInfo, type Model } from '../index.js';
import type { IntrinsicScore, LikelyRank, Standings } from '../inference/results.js';
import type { Anchor, Digest, RankedItem } from '../report/digest.js';
import { shiftTo } from './anchor.js';
import { amongOf, type Field, type FieldFlags } from './field.js';
import { type InferenceFlags, inferenceOptions, type RunFlags, runOptions } from './flags.js';
import { likelyBeside, likelyRanksOf, meanOf } from './likely.js';
import { labelled } from './output.js';
import type { Terminal } from './terminal.js';

export interface DigestFlags extends InferenceFlags, FieldFlags {
  marginal?: boolean;
  elo?: boolean;
}

/** What is to be ranked, and on which scale. */
export interface Board {
  model: Model;
  field: Field;
  anchor: Anchor | undefined;
}

/** Rows have their labels, and anchored scores. */
export async function standingsOf(
  { model, field, anchor }: Board,
  flags: DigestFlags,
  terminal: Terminal,
): Promise<Standings> {
  const standings = await model.standings({
    method: flags.method,
    simultaneous: !flags.marginal,
    among: amongOf(field, model, flags),
    ...inferenceOptions(flags, terminal),
  });
  terminal.warn(standings.warnings);
  const shift = shiftTo(anchor, model);
  const { labels } = model.dataset.source;
  for (const row of standings.rows) row.score += shift;
  return { ...standings, rows: standings.rows.map((row) => labelled(row, labels)) };
}

/** Adds to the standings' own rows, as copies of a million would take seconds. */
export async function withLikelyRanks(
  { rows }: Standings,
  { model, field }: Board,
  flags: DigestFlags,
  terminal: Terminal,
): Promise<RankedItem[]> {
  const options = { among: amongOf(field, model, flags), ...inferenceOptions(flags, terminal) };
  const likely = await likelyRanksOf(model, options, terminal);
  const fieldMean = meanOf(rows.map((row) => row.score));
  return rows.map((row) =>
    Object.assign(row, likelyBeside(row, likely.get(row.id) as LikelyRank, fieldMean)),
  );
}

/** The items whose own statistic would be enough for the goodness-of-fit test to reject. */
function standoutsOf(scores: IntrinsicScore[], criticalValue: number): IntrinsicScore[] {
  const statistic = (item: IntrinsicScore): number => Math.abs(item.debiased) / item.standardError;
  return scores
    .filter((item) => statistic(item) > criticalValue)
    .sort((a, b) => statistic(b) - statistic(a));
}

/** The pooled model has no such test: it takes every item to have an intrinsic score. */
async function testFit(
  model: Model,
  flags: DigestFlags,
  terminal: Terminal,
): Promise<Pick<Digest, 'goodnessOfFit' | 'standouts'>> {
  if (model.spread !== undefined) return { standouts: [] };
  const inference = inferenceOptions(flags, terminal);
  const { warnings, ...goodnessOfFit } = await model.goodnessOfFit(inference);
  terminal.warn(warnings);
  const hasStandouts = goodnessOfFit.reject && model.covariateNames.length > 0;
  const candidates = hasStandouts ? await model.intrinsicScores(inference) : [];
  const { labels } = model.dataset.source;
  const standouts = standoutsOf(candidates, goodnessOfFit.criticalValue);
  return { goodnessOfFit, standouts: standouts.map((item) => labelled(item, labels)) };
}

async function coefficientsOf(
  model: Model,
  { method }: Standings,
  flags: DigestFlags,
  terminal: Terminal,
): Promise<Pick<Digest, 'coefficients' | 'freeCoefficients'>> {
  if (model.beta.length + model.gamma.length === 0) return { coefficients: [] };
  const options = { level: flags.level, ...runOptions(flags, terminal) };
  const coefficients = await model.coefficients(options);
  if (method !== 'full' || model.beta.length === 0) return { coefficients };
  return { coefficients, freeCoefficients: await model.coefficients({ method, ...options }) };
}

function engineOf(model: Model, flags: RunFlags): Digest['engine'] {
  if (model.summary.backend === 'js')
    return { backend: 'js', simd: 'none', dense: 'js', threads: 1 };
  const engine = backendInfo();
  return { ...engine, threads: Math.min(engine.threads, flags.threads ?? Infinity) };
}

export async function digestOf(
  board: Board,
  flags: DigestFlags & { title: string },
  terminal: Terminal,
): Promise<Digest> {
  const { model, field, anchor } = board;
  const standings = await standingsOf(board, flags, terminal);
  // Before the likely ranks, so that their rows do not add to the peak memory of these.
  const coefficients = await coefficientsOf(model, standings, flags, terminal);
  const test = await testFit(model, flags, terminal);
  return {
    title: flags.title,
    leaderboard: await withLikelyRanks(standings, board, flags, terminal),
    leftOff: field.leftOff,
    anchor,
    comparisonCount: model.dataset.comparisonCount,
    hasRankings: model.dataset.rankingCount > 0,
    covariateNames: model.covariateNames,
    contextNames: model.contextNames,
    ...coefficients,
    ...test,
    crossValidation: model.crossValidation,
    lambda: model.lambda,
    tau: model.tau,
    spread: model.spread,
    drift: model.drift,
    period: model.period,
    time: model.time,
    supportSize: model.support.length,
    method: standings.method,
    reason: standings.reason,
    scale: standings.scale,
    level: flags.level,
    simultaneous: !flags.marginal,
    elo: flags.elo ?? false,
    summary: model.summary,
    engine: engineOf(model, flags),
    warnings: terminal.warnings,
  };
}
