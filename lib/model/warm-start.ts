import type { Parameters } from '../engine/engine.js';
import type { Fitted } from '../inference/analysis.js';
import { inSlices } from '../support/control.js';
import type { Problem } from './problem.js';

/** An earlier model's estimates, matched by id and by column name. What is new starts at 0. */
export async function warmStartFrom(
  earlier: Fitted,
  { data, design, task }: Problem,
): Promise<Parameters> {
  const { data: old, fit } = earlier;
  const alpha = new Float64Array(data.ids.length);
  await inSlices(task, design.compared.length, 20, (begin, end) => {
    for (let k = begin; k < end; k++) {
      const item = design.compared[k];
      const id = data.ids[item];
      const before = old.ids[item] === id ? item : old.indexOf.get(id);
      if (before !== undefined) alpha[item] = fit.alpha[before];
    }
  });
  const coefficients = Float64Array.from([
    ...data.covariateNames.map(
      (name, k) => (fit.beta[old.covariateNames.indexOf(name)] ?? 0) / design.scale[k],
    ),
    ...data.contextNames.map((name) => fit.gamma[old.contextNames.indexOf(name)] ?? 0),
  ]);
  return { alpha, coefficients };
}
