import type { Control } from '../../../support/control.js';
import { hash } from '../../../support/hash.js';
import type { Point, PooledFit, PooledRequest, PriorBlock, Stop } from '../../engine.js';
import { addScaled, dot } from '../../matrix.js';
import { addSparseTransposed, forEachEntry, sparseTimes } from '../../sparse.js';
import { solvePosed } from '../linalg/iterative.js';
import { InformationMatrix } from '../model/likelihood.js';
import { PosteriorHessian } from '../model/posterior.js';
import { PriorMatrix } from '../model/prior.js';
import { minimise, type Linearisation } from './newton.js';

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

/** For each block, the rows that the data bear on. */
function informedRows(
  { hierarchy, likelihood }: PosteriorHessian,
  blocks: PriorBlock[],
): number[][] {
  const isInformed = new Uint8Array(hierarchy.owners.length);
  const mark = (parameter: number): void => {
    isInformed[parameter] = 1;
  };
  likelihood.diagonal.forEach((weight, node) => {
    if (weight > 0) forEachEntry(hierarchy.map, node, mark);
  });
  return blocks.map(({ terms }) => {
    const rows: number[] = [];
    for (let row = 0; row < terms.rows; row++) {
      forEachEntry(terms, row, (parameter) => {
        if (isInformed[parameter] && rows.at(-1) !== row) rows.push(row);
      });
    }
    return rows;
  });
}

/** Σ 1 − precision·r'·H⁻¹·r over each block's rows: from the items' own blocks, and then probes. */
async function countEffective(
  hessian: PosteriorHessian,
  blocks: PriorBlock[],
  probes: number,
  control: Control,
): Promise<{ effective: Float64Array; stop?: Stop }> {
  const { prior, local, size } = hessian;
  const effective = new Float64Array(blocks.length);
  if (blocks.length === 0) return { effective };
  const rows = informedRows(hessian, blocks);
  const entries = await local.entries(control);
  for (const [k, { terms, precision }] of blocks.entries()) {
    const squares = await local.pattern.squares(terms, entries, control);
    for (const row of rows[k]) effective[k] += 1 - precision * squares[row];
  }
  const conditioning = {};
  let failure: Stop | undefined;
  for (let probe = 0; probe < probes; probe++) {
    let place = 0;
    const signs = blocks.map(({ terms, precision }, k) => {
      const values = new Float64Array(terms.rows);
      for (const row of rows[k]) {
        if (place % probes === probe)
          values[row] = (hash(0, place) & 1 ? 1 : -1) * Math.sqrt(precision);
        place++;
      }
      return values;
    });
    const [side, ownSide, own, product] = Array.from({ length: 4 }, () => new Float64Array(size));
    for (const [k, block] of blocks.entries()) {
      await prior.addTransposed(block, signs[k].slice(), side, 1, control);
      addSparseTransposed(ownSide, block.terms, signs[k]);
    }
    await local.apply(ownSide, own, 1, control);
    await hessian.apply(own, product, 1, control);
    addScaled(side, -1, product);
    const { solution, stop } = await solvePosed(
      hessian,
      conditioning,
      side,
      PROBE_TOLERANCE,
      control,
    );
    if (stop !== 'converged') failure = stop;
    addScaled(solution, 1, own);
    for (const [k, block] of blocks.entries()) {
      const whole = await prior.valuesOf(block, solution, 1, control);
      effective[k] -= dot(signs[k], whole) - dot(signs[k], sparseTimes(block.terms, own));
    }
  }
  return { effective, stop: failure };
}

export async function fitPooled(request: PooledRequest, control: Control): Promise<PooledFit> {
  const { graph, hierarchy } = request;
  const { map, owners, dispersion } = hierarchy;
  const likelihood = new InformationMatrix(graph);
  const prior = await PriorMatrix.of(hierarchy, control);
  const hessian = await PosteriorHessian.of(likelihood, prior, control);
  const relaxation = new Relaxation();
  const firstGamma = hessian.size - graph.contextCount;
  let nodeVariances = request.startVariances;
  let entries!: Float64Array;

  const pointOf = (values: Float64Array): Point => ({
    scores: sparseTimes(map, values),
    gamma: values.subarray(firstGamma),
  });
  async function linearise(values: Float64Array): Promise<Linearisation> {
    const point = { ...pointOf(values), variances: nodeVariances };
    const { loss, gradient: slopes } = await likelihood.moveTo(point, control);
    await hessian.update(control);
    entries = (await hessian.local.entries(control)).map((entry) => dispersion * entry);
    const asked = await hessian.local.pattern.squares(map, entries, control);
    nodeVariances = relaxation.toward(nodeVariances, asked);

    const gradient = new Float64Array(values.length);
    await prior.addProduct(values, gradient, 1, control);
    const objective = loss + dot(values, gradient) / 2;
    addSparseTransposed(gradient, map, slopes);
    gradient.set(slopes.subarray(map.rows), firstGamma);
    return { objective, gradient, hessian };
  }

  const unknowns = request.start.slice();
  const summary = await minimise(request, { pointOf, linearise }, unknowns, control);
  const learnt = summary.stop === 'notFinite' ? [] : [...request.learnt];
  const blocks = learnt.map((index) => hierarchy.blocks[index]);
  const energy = new Float64Array(blocks.length);
  for (const [k, block] of blocks.entries()) {
    const values = await prior.valuesOf(block, unknowns, 1, control);
    energy[k] = block.precision * dot(values, values);
  }
  const { effective, stop = summary.stop } = await countEffective(
    hessian,
    blocks,
    request.probes,
    control,
  );
  const parameterVariances = entries.slice(0, owners.length);
  return {
    unknowns,
    summary: { ...summary, stop },
    nodeVariances,
    parameterVariances,
    energy,
    effective,
  };
}
