/* Fits the pooled model: the effects that the data call for, again for as long as one asks. */
import type { EffectOptions } from '../../effects/effect.js';
import { effectNamed, EFFECTS } from '../../effects/effects.js';
import { structureOf, type NamedRequest } from '../../effects/hierarchy.js';
import { placed, type FitState } from '../../fitted/fit-state.js';
import type { Problem } from '../../fitted/problem.js';
import { fittedFrom } from '../../inference/analysis.js';
import { paced } from '../../support/control.js';
import { SLOPE, slopeOf } from '../forecast/calibration.js';
import { scaledFit } from '../forecast/scale.js';
import { dominantRater, separatingColumns } from '../warnings.js';
import { learn, type PooledSettings } from './learn.js';

export function requestsFor(problem: Problem, options: EffectOptions): NamedRequest[] {
  return EFFECTS.flatMap((effect) => {
    const request = effect.request(problem, options);
    return request ? [{ ...request, name: effect.name }] : [];
  });
}

async function fitAndRevise(problem: Problem, settings: PooledSettings): Promise<FitState> {
  const requests = requestsFor(problem, settings);
  const { data, task } = problem;
  for (let { earlier } = settings; ;) {
    const structure = await structureOf(problem, requests);
    try {
      const fit = await learn(problem, structure, { ...settings, earlier });
      let isRevised = false;
      for (const [k, own] of placed(fit.posterior.effects).entries()) {
        const change = await effectNamed(own.name).revise?.(own, { ...structure, ...fit }, problem);
        Object.assign(requests[k], change);
        isRevised ||= change !== undefined;
      }
      if (!isRevised) {
        const ofEffects = requests.flatMap(
          ({ name }) => effectNamed(name).warnings?.(problem) ?? [],
        );
        const own = [...separatingColumns(problem), ...ofEffects, ...fit.warnings];
        return { ...fit, warnings: [...own, ...(await dominantRater(problem))] };
      }
      earlier = await fittedFrom({ data, fit }, task);
    } finally {
      structure.release();
    }
  }
}

export async function fitPooled(problem: Problem, settings: PooledSettings): Promise<FitState> {
  const { data, task } = problem;
  const { spread, drift } = settings;
  if (!data.withMargins || !(spread || drift)) return fitAndRevise(problem, settings);
  // These are given in log-odds of winning, so a first fit must find the margins' slope.
  const fitAt = (slope: number, earlier = settings.earlier): Promise<FitState> => {
    const given = { spread: spread && spread / slope, drift: drift && drift / slope };
    return fitAndRevise(problem, { ...settings, ...given, earlier });
  };
  const first = await fittedFrom({ data, fit: await fitAt(SLOPE.usual) }, task);
  const slope = await paced(slopeOf(first), task);
  return { ...scaledFit(await fitAt(slope, first), slope), slope };
}
