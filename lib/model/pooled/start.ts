/* Where a pooled fit starts. */
import type { DatasetState } from '../../data/state.js';
import { carryByKey } from '../../effects/columns.js';
import type { Carry } from '../../effects/effect.js';
import { effectNamed } from '../../effects/effects.js';
import type { Structure } from '../../effects/hierarchy.js';
import type { PooledFit } from '../../engine/engine.js';
import { unfilled } from '../../engine/private-arrays.js';
import { sparseTimes } from '../../engine/sparse.js';
import { placed, stateOf, type Posterior } from '../../fitted/posterior.js';
import type { Problem } from '../../fitted/problem.js';
import type { Fitted } from '../../inference/analysis.js';
import { eachIndex, type Steps } from '../../support/control.js';
import { coefficientsFrom } from '../sparse.js';

export interface Start extends Pick<PooledFit, 'unknowns' | 'nodeVariances'> {
  /** The earlier model's, where it had one. */
  posterior?: Posterior;
}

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

/** From an earlier model of any kind, matched by id, effect and column name. What is new starts at 0. */
export function* startFrom(
  problem: Problem,
  structure: Structure,
  earlier?: Pick<Fitted, 'data' | 'fit' | 'point'>,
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
      const carry: Carry = (parameter, from) => {
        unknowns[parameter] = posterior.means[from];
        variances[parameter] = posterior.variances[from];
      };
      const source = { own: old, posterior, data: earlier.data, itemOf };
      yield* (
        effectNamed(own.name).carry?.(own, source, carry, problem) ?? carryByKey(own, source, carry)
      );
    }
  }
  if (!map.offsets) return { unknowns, nodeVariances: variances, posterior };
  const squares = { ...map, values: map.values.map((value) => value ** 2) };
  return { unknowns, nodeVariances: sparseTimes(squares, variances), posterior };
}
