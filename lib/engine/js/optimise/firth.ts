import type { Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import type { FirthRequest, Point, ScoreFit } from '../../engine.js';
import { zeros } from '../../matrix.js';
import { InformationMatrix } from '../model/likelihood.js';
import { penalisedHessian, schurComplement } from '../model/schur.js';
import { minimise, type Linearisation } from './newton.js';

export async function firth(request: FirthRequest, control: Control): Promise<ScoreFit> {
  const { graph, start } = request;
  const n = graph.itemCount;
  const matrix = new InformationMatrix(graph);
  const pointOf = (values: Float64Array): Point => ({
    scores: values.subarray(0, n),
    gamma: values.subarray(n),
  });
  async function linearise(values: Float64Array): Promise<Linearisation> {
    await matrix.moveTo(pointOf(values), control, 'firth');
    const projection = await matrix.project(zeros(n, 0), control);
    const none = { precision: 0, ridge: new Float64Array(0) };
    const whole = await penalisedHessian(matrix, projection, none, control);
    const hessian = await schurComplement(whole, range(n), control);
    return { objective: matrix.evaluation.loss, gradient: matrix.evaluation.gradient, hessian };
  }
  const unknowns = new Float64Array(n + graph.contextCount);
  unknowns.set(start.scores);
  unknowns.set(start.gamma, n);
  const summary = await minimise(request, { pointOf, linearise }, unknowns, control);
  return { scores: unknowns.slice(0, n), gamma: unknowns.slice(n), summary };
}
