import type { Control } from '../../../support/control.js';
import { hash } from '../../../support/hash.js';
import { range } from '../../../support/sort.js';
import type { Point, PooledFit, PooledRequest } from '../../engine.js';
import { addRow, addScaled, rowDot, zeros } from '../../matrix.js';
import { addLinks } from '../linalg/chains.js';
import { solveSchur } from '../linalg/iterative.js';
import { addTransposedProduct } from '../linalg/product.js';
import { LEAST_DAMPING, SchurComplement, type BorderedMatrix } from '../linalg/schur.js';
import { InformationMatrix } from '../model/likelihood.js';
import { gramOf, objectiveHessian, precisionAt, termAt } from '../model/prior.js';
import { fitScores, type Linearisation } from './newton.js';

const PROBE_TOLERANCE = 0.03;
const RELAXATION = { freeRounds: 4, progress: 0.9, leastShare: 0.125 };

/** Moves the variances toward those asked for, by less each time that they fail to settle. */
class Relaxation {
  #rounds = 0;
  #share = 1;
  #lastGap = Infinity;

  toward(from: Float64Array, asked: Float64Array): Float64Array {
    const gap = asked.reduce((sum, value, node) => sum + Math.abs(value - from[node]), 0);
    this.#rounds += 1;
    if (this.#rounds > RELAXATION.freeRounds && gap > RELAXATION.progress * this.#lastGap) {
      this.#share = Math.max(RELAXATION.leastShare, this.#share / 2);
    }
    this.#lastGap = gap;
    return asked.map((value, node) => value + (1 - this.#share) * (from[node] - value));
  }
}

/** Takes from the effective counts what the chains alone miss. */
async function countEffective(
  { prior, probes }: PooledRequest,
  whole: BorderedMatrix,
  informed: Uint32Array,
  fit: PooledFit,
  control: Control,
): Promise<void> {
  const { means, previous } = prior.random;
  const n = whole.diagonal.length;
  const matrix = await SchurComplement.create(whole, range(n), LEAST_DAMPING, control);
  const conditioning = {};
  const valueAt = (place: number): number =>
    (hash(0, place) & 1 ? 1 : -1) * Math.sqrt(precisionAt(prior, informed[place]));
  for (let probe = 0; probe < probes; probe++) {
    const side = new Float64Array(n);
    const coefficients = new Float64Array(whole.cornerInverse.rows);
    for (let place = probe; place < informed.length; place += probes) {
      const node = informed[place];
      side[node] += valueAt(place);
      if (node < means.rows) addRow(coefficients, -valueAt(place), means, node);
      else side[previous[node - means.rows]] -= valueAt(place);
    }
    const local = new Float64Array(n);
    const product = new Float64Array(n);
    matrix.chains.apply(side, local, 1);
    await matrix.eliminate(coefficients, side, 1, control);
    await matrix.apply(local, product, 1, control);
    addScaled(side, -1, product);
    const { solution: rest, stop } = await solveSchur(
      matrix,
      conditioning,
      side,
      PROBE_TOLERANCE,
      control,
    );
    if (stop !== 'converged') fit.mode.summary.stop = stop;
    addScaled(local, 1, rest);
    const beta = await matrix.backSubstitute(coefficients, local, 1, control);
    for (let place = probe; place < informed.length; place += probes) {
      const node = informed[place];
      const evidence = node < means.rows ? fit.spread : fit.drift;
      evidence.effective -= valueAt(place) * termAt(prior.random, node, rest, beta);
    }
  }
}

export async function fitPooled(request: PooledRequest, control: Control): Promise<PooledFit> {
  const { graph, prior } = request;
  const { precision, random } = prior;
  const { rows: items, columns: d } = random.means;
  const n = graph.itemCount;
  const likelihood = new InformationMatrix(graph);
  const gram = await gramOf(prior, control);
  const spread = { energy: 0, effective: 0 };
  const drift = { energy: 0, effective: 0 };
  let variances = request.start.variances ?? new Float64Array(n);
  let beta!: Float64Array;
  let hessian!: BorderedMatrix;
  const relaxation = new Relaxation();

  async function linearise({ scores, gamma }: Point): Promise<Linearisation> {
    const evaluation = await likelihood.moveTo({ scores, gamma, variances }, control);
    const projection = await likelihood.project(zeros(n, 0), control);
    hessian = await objectiveHessian(likelihood, projection, prior, control, gram);
    const pull = new Float64Array(hessian.cornerInverse.rows);
    await addTransposedProduct(pull, random.means, scores, 1, control);
    beta = prior.ridge.map((_, k) => precision * rowDot(hessian.cornerInverse, k, pull));

    const gradient = new Float64Array(evaluation.gradient.length + d);
    gradient.set(evaluation.gradient.subarray(0, n));
    gradient.set(evaluation.gradient.subarray(n), n + d);
    addLinks(random, n, scores, gradient, 1);
    spread.energy = 0;
    drift.energy = 0;
    for (let node = 0; node < n; node++) {
      const value = termAt(random, node, scores, beta);
      if (node < items) gradient[node] += precision * value;
      (node < items ? spread : drift).energy += precisionAt(prior, node) * value * value;
    }
    return {
      objective: evaluation.loss + (spread.energy + drift.energy) / 2,
      gradient,
      hessian,
      onPrepared(chains) {
        const diagonal = chains.diagonal();
        spread.effective = diagonal
          .subarray(0, items)
          .reduce((sum, own) => sum + (1 - precision * own), 0);
        drift.effective = chains.effectiveSteps(diagonal);
        const asked = diagonal.map((own) => random.dispersion * own);
        variances = relaxation.toward(variances, asked);
      },
    };
  }

  const mode = await fitScores(request, control, linearise);
  const fit = { mode, beta, variances, spread, drift };
  if (request.probes === 0 || mode.summary.stop === 'notFinite') return fit;
  const informed = range(n).filter((node) => likelihood.evaluation.diagonal[node] > 0);
  await countEffective(request, hessian, informed, fit, control);
  return fit;
}
