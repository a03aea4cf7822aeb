import { backendInfo, type Model } from '../index.js';
import type { IntrinsicScore } from '../inference/results.js';
import type { Digest } from '../report/digest.js';
import { type InferenceFlags, inferenceOptions, type RunFlags, runOptions } from './flags.js';
import { labelled } from './output.js';
import type { Terminal } from './terminal.js';

export interface DigestFlags extends InferenceFlags {
  marginal?: boolean;
  allItems?: boolean;
  elo?: boolean;
  title: string;
}

/** The items whose own statistic would be enough for the goodness-of-fit test to reject. */
function standoutsOf(scores: IntrinsicScore[], criticalValue: number): IntrinsicScore[] {
  const statistic = (item: IntrinsicScore): number => Math.abs(item.debiased) / item.standardError;
  return scores
    .filter((item) => statistic(item) > criticalValue)
    .sort((a, b) => statistic(b) - statistic(a));
}

function engineOf(model: Model, flags: RunFlags): Digest['engine'] {
  if (model.summary.backend === 'js')
    return { backend: 'js', simd: 'none', dense: 'js', threads: 1 };
  const engine = backendInfo();
  return { ...engine, threads: Math.min(engine.threads, flags.threads ?? Infinity) };
}

export async function digestOf(
  model: Model,
  flags: DigestFlags,
  terminal: Terminal,
): Promise<Digest> {
  const { level, method } = flags;
  const inference = inferenceOptions(flags, terminal);
  const estimation = { level, ...runOptions(flags, terminal) };
  const simultaneous = !flags.marginal;
  const among = flags.allItems ? model.ids : undefined;
  const standings = await model.standings({ method, simultaneous, among, ...inference });
  const { warnings, ...goodnessOfFit } = await model.goodnessOfFit(inference);
  terminal.warn([...standings.warnings, ...warnings]);
  const hasStandouts = goodnessOfFit.reject && model.covariateNames.length > 0;
  const candidates = hasStandouts ? await model.intrinsicScores(estimation) : [];
  const { labels } = model.dataset.source;
  return {
    title: flags.title,
    leaderboard: standings.rows.map((row) => labelled(row, labels)),
    unlistedCount: model.ids.length - standings.rows.length,
    comparisonCount: model.dataset.comparisonCount,
    covariateNames: model.covariateNames,
    contextNames: model.contextNames,
    coefficients: await model.coefficients(estimation),
    goodnessOfFit,
    standouts: standoutsOf(candidates, goodnessOfFit.criticalValue).map((item) =>
      labelled(item, labels),
    ),
    crossValidation: model.crossValidation,
    lambda: model.lambda,
    tau: model.tau,
    supportSize: model.support.length,
    method: standings.method,
    reason: standings.reason,
    scale: standings.scale,
    level,
    simultaneous,
    elo: flags.elo ?? false,
    summary: model.summary,
    engine: engineOf(model, flags),
    warnings: terminal.warnings,
  };
}
