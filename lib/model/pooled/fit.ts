/* Fits the pooled model: the effects that the data call for, again for as long as one asks. */
import type { EffectOptions } from '../../effects/effect.js';
import { effectNamed, EFFECTS } from '../../effects/effects.js';
import { structureOf, type NamedRequest, type Structure } from '../../effects/hierarchy.js';
import { intrinsicPart } from '../../effects/reading.js';
import type { FitState } from '../../fitted/fit-state.js';
import { placed, spreadOf } from '../../fitted/posterior.js';
import { coefficientsOf, type Problem } from '../../fitted/problem.js';
import type { Fitted } from '../../inference/analysis.js';
import { paced } from '../../support/control.js';
import { fittedFrom } from '../contents.js';
import { dominantRater, outcomeOf, separatingColumns } from '../warnings.js';
import { scaledFit } from '../forecast/scale.js';
import { SLOPE, slopeOf } from '../forecast/calibration.js';
import { learn, type LearningSettings } from './learning.js';
import { startFrom } from './start.js';

export interface PooledSettings extends EffectOptions, LearningSettings {
  earlier?: Fitted;
}

type PooledState = FitState & Required<Pick<FitState, 'posterior'>>;

async function fitEffects(
  problem: Problem,
  structure: Structure,
  settings: PooledSettings,
): Promise<PooledState> {
  const { data, design, task } = problem;
  const start = await paced(startFrom(problem, structure, settings.earlier), task);
  const { fit, posterior, warnings } = await learn(problem, structure, start, settings);
  const outcome = outcomeOf(fit.summary, settings.tolerance, task);
  const estimates = coefficientsOf(design, fit.unknowns.subarray(structure.count));
  const ofEffects = placed(posterior.effects).flatMap(
    (own) => effectNamed(own.name).warnings?.(own, posterior, problem) ?? [],
  );
  return {
    ...estimates,
    alpha: await paced(intrinsicPart(data, estimates, posterior), task),
    lambda: 0,
    tau: posterior.dispersion / spreadOf(posterior) ** 2,
    tolerance: settings.tolerance,
    summary: outcome.summary,
    crossValidation: [],
    warnings: [...separatingColumns(problem), ...ofEffects, ...warnings, ...outcome.warnings],
    posterior,
  };
}

export function requestsFor(problem: Problem, options: EffectOptions): NamedRequest[] {
  return EFFECTS.flatMap((effect) => {
    const request = effect.request(problem, options);
    return request ? [{ ...request, name: effect.name }] : [];
  });
}

async function fitAndRevise(
  problem: Problem,
  settings: PooledSettings,
  requests = requestsFor(problem, settings),
): Promise<FitState> {
  const { data, task } = problem;
  for (let { earlier } = settings; ;) {
    const structure = await structureOf(problem, requests);
    try {
      const fit = await fitEffects(problem, structure, { ...settings, earlier });
      const nodes = { ...structure, gamma: fit.gamma };
      let isRevised = false;
      for (const [k, own] of placed(fit.posterior.effects).entries()) {
        const effect = effectNamed(own.name);
        const revised = await effect.revise?.(own, fit.posterior, problem, settings, nodes);
        if (!revised) continue;
        requests[k] = { ...revised, name: own.name };
        isRevised = true;
      }
      if (!isRevised)
        return { ...fit, warnings: [...fit.warnings, ...(await dominantRater(problem))] };
      earlier = await fittedFrom({ data, fit }, task);
    } finally {
      structure.release();
    }
  }
}

export async function fitPooled(
  problem: Problem,
  settings: PooledSettings,
  requests?: NamedRequest[],
): Promise<FitState> {
  const { data, task } = problem;
  const { spread, drift } = settings;
  if (!data.withMargins || !(spread || drift)) return fitAndRevise(problem, settings, requests);
  // These are given in log-odds of winning, so a first fit must find the margins' slope.
  const fitAt = (slope: number, earlier = settings.earlier): Promise<FitState> => {
    const given = { spread: spread && spread / slope, drift: drift && drift / slope };
    return fitAndRevise(problem, { ...settings, ...given, earlier });
  };
  const first = await fittedFrom({ data, fit: await fitAt(SLOPE.usual) }, task);
  const slope = await paced(slopeOf(first), task);
  return { ...scaledFit(await fitAt(slope, first), slope), slope };
}
