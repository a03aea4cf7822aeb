/*
 * A checksum shows only that a file is as its writer left it. These checks cover what the engines
 * and the model take on trust, so that no file can make them crash or return NaN.
 */
import type { DatasetState } from '../data/state.js';
import { effectNamed } from '../effects/effects.js';
import { SHARED } from '../engine/engine.js';
import { placed, type FitState, type Posterior } from '../fitted/fit-state.js';
import { eachIndex, type Steps } from '../support/control.js';
import { describe } from '../support/errors.js';
import { damaged, type Saved } from './format.js';
import { checkData, LARGEST } from './validate-data.js';

/** Covers α, β and the covariates at once: any NaN or infinity among them reaches the sum. */
function* checkScores({ data, fit }: Saved): Steps {
  const { rows, columns, values } = data.covariates;
  yield* eachIndex(rows, 32 + 8 * columns, (item) => {
    let bound = Math.abs(fit.alpha[item]);
    for (let column = 0; column < columns; column++) {
      bound += Math.abs((values[item * columns + column] - fit.centre[column]) * fit.beta[column]);
    }
    if (!(bound <= LARGEST))
      throw damaged(`the score of item ${describe(data.ids[item])} is out of range`);
  });
}

function checkFit({ gamma, lambda, tau, tolerance, summary, crossValidation }: FitState): void {
  const isSize = (value: number): boolean => value >= 0 && value < Infinity;
  const checks = {
    gamma: gamma.every((value) => Math.abs(value) <= LARGEST),
    lambda: lambda >= 0,
    tau: isSize(tau),
    tolerance: isSize(tolerance) && tolerance > 0,
    summary: !Number.isNaN(summary.objective) && summary.kktResidual >= 0,
    crossValidation: crossValidation.every(
      (point) =>
        point.lambda >= 0 &&
        isSize(point.tau) &&
        !Number.isNaN(point.heldOutLoss) &&
        isSize(point.supportSize),
    ),
  };
  for (const [name, passed] of Object.entries(checks)) {
    if (!passed) throw damaged(`its ${name} is out of range`);
  }
}

function* checkAll(
  values: ArrayLike<number>,
  what: string,
  holds: (value: number) => boolean,
): Steps {
  yield* eachIndex(values.length, 10, (k) => {
    if (!holds(values[k])) throw damaged(`its ${what} ${k} is out of range`);
  });
}

function* checkPosterior(data: DatasetState, posterior: Posterior): Steps {
  const { effects, means, variances, nodeVariances, dispersion, view } = posterior;
  const isSize = (value: number): boolean => value > 1 / LARGEST && value < LARGEST;
  const isModest = (value: number): boolean => Math.abs(value) < LARGEST;
  const isVariance = (value: number): boolean => value >= 0 && value < LARGEST;
  const [levels] = effects;
  const hasLevels = levels.item.length === data.ids.length && effectNamed(levels.name).isLevel;
  if (!hasLevels || !isSize(levels.deviations.spread) || !isSize(dispersion)) {
    throw damaged('its levels, spread or dispersion are out of range');
  }
  if (
    view.category !== undefined &&
    !data.sides?.categories?.labels.includes(view.category as string)
  )
    throw damaged('it speaks of a category that it does not have');
  yield* checkAll(means, 'pooled score', isModest);
  yield* checkAll(variances, 'pooled variance', isVariance);
  yield* checkAll(nodeVariances, "node's variance", isVariance);
  for (const own of placed(effects)) {
    const { name, item, key, extras, deviations } = own;
    const effect = effectNamed(name);
    const isOwner = (owner: number): boolean => owner < data.ids.length || owner === SHARED;
    yield* checkAll(item, `${name} effect's item`, isOwner);
    yield* checkAll(key, `${name} effect's key`, isModest);
    yield* checkAll(extras, `${name} effect's value`, isModest);
    yield* checkAll(Object.values(deviations), `${name} effect's deviation`, isVariance);
    const fault = effect.fault ? yield* effect.fault(own, view, data) : undefined;
    if (fault) throw damaged(fault);
  }
}

export function* validate(saved: Saved): Steps {
  yield* checkData(saved.data);
  yield* checkScores(saved);
  checkFit(saved.fit);
  if (saved.fit.posterior) yield* checkPosterior(saved.data, saved.fit.posterior);
}
