import type { Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { FitRequest, FitStep } from '../../engine.js';
import { split } from '../records/hold-out.js';
import { evaluate, totalsOf } from '../model/likelihood.js';
import { ProximalNewton } from './proximal-newton.js';

export async function fit(request: FitRequest, control: Control): Promise<FitStep[]> {
  const { graph, covariates, lambdas, taus, start } = request;
  const candidates = request.free ?? range(graph.itemCount);
  const alpha = new Float64Array(graph.itemCount);
  if (start) for (const item of candidates) alpha[item] = start.alpha[item];
  const coefficients =
    start?.coefficients ?? new Float64Array(covariates.columns + graph.contextCount);

  const parts = request.holdOut && (await split(graph, request.holdOut, control));
  const heldOutWeight = parts ? (await totalsOf(parts.heldOut, control)).weight : 0;
  const problem = { graph: parts?.training ?? graph, covariates, candidates, control };
  const solver = await ProximalNewton.create(problem, { alpha, coefficients });
  const steps: FitStep[] = [];
  for (let k = 0; k < lambdas.length; k++) {
    const step = await solver.solve(
      lambdas[k],
      { precision: taus[k], ridge: request.ridge },
      request,
    );
    const heldOut = parts && (await evaluate(parts.heldOut, solver.position, control));
    steps.push({ ...step, heldOutLoss: heldOut?.loss ?? 0, heldOutWeight });
    control.progress(k + 1, lambdas.length);
  }
  return steps;
}
