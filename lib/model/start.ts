/* Starts a fit from an earlier model of any kind, matched by id, effect and column name. What is new starts at 0. */
import type { DatasetState } from '../data/state.js';
import { carryByKey } from '../effects/columns.js';
import { effectNamed } from '../effects/effects.js';
import type { Structure } from '../effects/hierarchy.js';
import type { Parameters, PooledFit } from '../engine/engine.js';
import { unfilled } from '../engine/private-arrays.js';
import { sparseTimes } from '../engine/sparse.js';
import { placed, stateOf } from '../fitted/fit-state.js';
import type { Problem } from '../fitted/problem.js';
import type { Fitted } from '../inference/analysis.js';
import { eachIndex, type Steps } from '../support/control.js';

export type Start = Pick<PooledFit, 'unknowns' | 'nodeVariances'>;

/** Each compared item's index in the old data, or −1 if it was not compared there. */
function* matchItems({ data, design }: Problem, old: DatasetState): Steps<Int32Array> {
  const itemOf = new Int32Array(data.ids.length).fill(-1);
  yield* eachIndex(design.compared.length, 50, (k) => {
    const item = design.compared[k];
    const match = old.ids[item] === data.ids[item] ? item : old.indexOf.get(data.ids[item]);
    if (match !== undefined && old.survey.component[match] >= 0) itemOf[item] = match;
  });
  return itemOf;
}

/** The scaled β, and then γ. */
function coefficientsFrom({ data: old, fit }: Fitted, { data, design }: Problem): Float64Array {
  return Float64Array.from([
    ...data.covariateNames.map(
      (name, k) => (fit.beta[old.covariateNames.indexOf(name)] ?? 0) / design.scale[k],
    ),
    ...data.contextNames.map((name) => fit.gamma[old.contextNames.indexOf(name)] ?? 0),
  ]);
}

export function* sparseStart(problem: Problem, earlier: Fitted): Steps<Parameters> {
  const itemOf = yield* matchItems(problem, earlier.data);
  const alpha = new Float64Array(itemOf).map((match) => (match < 0 ? 0 : earlier.fit.alpha[match]));
  return { alpha, coefficients: coefficientsFrom(earlier, problem) };
}

export function* pooledStart(
  problem: Problem,
  structure: Structure,
  earlier?: Fitted,
): Steps<Start> {
  const { data, design } = problem;
  const { map, count } = structure;
  const size = count + design.covariates.columns + data.contextNames.length;
  const unknowns = unfilled(Float64Array, size).fill(0);
  const variances = unfilled(Float64Array, count).fill(0);
  const posterior = earlier?.fit.posterior;
  if (earlier) {
    const itemOf = yield* matchItems(problem, earlier.data);
    unknowns.set(coefficientsFrom(earlier, problem), count);
    itemOf.forEach((match, item) => {
      if (match < 0) return;
      unknowns[item] = earlier.point.scores[match];
      variances[item] = posterior?.variances[match] ?? 0;
    });
    for (const own of placed(structure.effects)) {
      const old = stateOf(posterior, own.name);
      if (!old || !posterior) continue;
      const carry = (parameter: number, from: number): void => {
        unknowns[parameter] = posterior.means[from];
        variances[parameter] = posterior.variances[from];
      };
      const source = { own: old, data: earlier.data, itemOf, carry };
      yield* effectNamed(own.name).carry?.(own, source, problem) ?? carryByKey(own, source);
    }
  }
  if (!map.offsets) return { unknowns, nodeVariances: variances };
  const squares = { ...map, values: map.values.map((value) => value ** 2) };
  return { unknowns, nodeVariances: sparseTimes(squares, variances) };
}
