import type { Control } from '../../../support/control.js';
import { hash } from '../../../support/hash.js';
import type { Hierarchy, Point, PooledFit, PooledRequest, PriorBlock } from '../../engine.js';
import { addScaled, dot } from '../../matrix.js';
import { addSparseTransposed, forEachEntry, sparseTimes } from '../../sparse.js';
import { ItemBlocks } from '../linalg/item-blocks.js';
import { solvePosed } from '../linalg/iterative.js';
import type { Solvable } from '../linalg/operator.js';
import { InformationMatrix } from '../model/likelihood.js';
import { posteriorHessian } from '../model/posterior.js';
import { priorMatrix, type BlockRows } from '../model/prior.js';
import { minimise, type Linearisation } from './newton.js';

const PROBE_TOLERANCE = 0.03;
const RELAXATION = { freeRounds: 4, progress: 0.9, leastShare: 0.125 };

/** For each block, the rows that the data bear on. */
function informedRows(
  hierarchy: Hierarchy,
  weights: Float64Array,
  blocks: PriorBlock[],
): number[][] {
  const isInformed = new Uint8Array(hierarchy.owners.length);
  const mark = (parameter: number): void => {
    isInformed[parameter] = 1;
  };
  weights.forEach((weight, node) => {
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

/** One probe's random signs, over its share of the rows. */
function signsOf(
  blocks: BlockRows[],
  rows: number[][],
  probe: number,
  probes: number,
): Float64Array[] {
  let place = 0;
  return blocks.map(({ terms, precision }, k) => {
    const values = new Float64Array(terms.rows);
    for (const row of rows[k]) {
      if (place % probes === probe)
        values[row] = (hash(0, place) & 1 ? 1 : -1) * Math.sqrt(precision);
      place++;
    }
    return values;
  });
}

export async function fitPooled(request: PooledRequest, control: Control): Promise<PooledFit> {
  const { graph, hierarchy, probes } = request;
  const { map, owners, dispersion } = hierarchy;
  const likelihood = new InformationMatrix(graph);
  const prior = await priorMatrix(hierarchy, control);
  const own = await ItemBlocks.of(hierarchy, control);
  const unknowns = request.start.slice();
  const firstGamma = unknowns.length - graph.contextCount;
  let nodeVariances = request.startVariances;
  let hessian!: Solvable & { factors: Float64Array };
  let entries!: Float64Array;
  let rounds = 0;
  let share = 1;
  let lastGap = Infinity;

  /** Moves the variances toward those asked for, by less each time that they fail to settle. */
  function relaxToward(asked: Float64Array): void {
    const gap = asked.reduce((sum, value, node) => sum + Math.abs(value - nodeVariances[node]), 0);
    rounds += 1;
    if (rounds > RELAXATION.freeRounds && gap > RELAXATION.progress * lastGap) {
      share = Math.max(RELAXATION.leastShare, share / 2);
    }
    lastGap = gap;
    nodeVariances = asked.map((value, node) => value + (1 - share) * (nodeVariances[node] - value));
  }

  const pointOf = (values: Float64Array): Point => ({
    scores: sparseTimes(map, values),
    gamma: values.subarray(firstGamma),
  });
  async function linearise(values: Float64Array): Promise<Linearisation> {
    const point = { ...pointOf(values), variances: nodeVariances };
    const { loss, gradient: slopes } = await likelihood.moveTo(point, control);
    hessian = await posteriorHessian(likelihood, prior, own, control);
    entries = (await own.inverse(hessian.factors, control)).map((entry) => dispersion * entry);
    relaxToward(await own.squares(map, entries, control));

    const gradient = new Float64Array(values.length);
    await prior.addProduct(values, gradient, 1, control);
    const objective = loss + dot(values, gradient) / 2;
    addSparseTransposed(gradient, map, slopes);
    gradient.set(slopes.subarray(map.rows), firstGamma);
    return { objective, gradient, hessian };
  }

  const summary = await minimise(request, { pointOf, linearise }, unknowns, control);

  // A block's effective count is Σ 1 − precision·r'·H⁻¹·r: from the items' own blocks, and then probes.
  const learnt = summary.stop === 'notFinite' ? [] : [...request.learnt];
  const blocks = learnt.map((index) => prior.blocks[index]);
  const rows = informedRows(hierarchy, likelihood.diagonal, blocks);
  const energy = new Float64Array(blocks.length);
  const effective = new Float64Array(blocks.length);
  for (const [k, block] of blocks.entries()) {
    const values = await block.times(unknowns, 1, control);
    energy[k] = block.precision * dot(values, values);
    const squares = await own.squares(block.terms, entries, control);
    for (const row of rows[k]) effective[k] += 1 - (block.precision * squares[row]) / dispersion;
  }
  const conditioning = {};
  for (let probe = 0; probe < probes && blocks.length > 0; probe++) {
    const signs = signsOf(blocks, rows, probe, probes);
    const [side, ownSide, local, product] = Array.from(
      { length: 4 },
      () => new Float64Array(unknowns.length),
    );
    for (const [k, block] of blocks.entries()) {
      await block.addTransposed(signs[k].slice(), side, 1, control);
      addSparseTransposed(ownSide, block.terms, signs[k]);
    }
    await hessian.cheapPreconditioner(ownSide, local, 1, control);
    await hessian.apply(local, product, 1, control);
    addScaled(side, -1, product);
    const rest = await solvePosed(hessian, conditioning, side, PROBE_TOLERANCE, control);
    if (rest.stop !== 'converged') summary.stop = rest.stop;
    addScaled(rest.solution, 1, local);
    for (const [k, block] of blocks.entries()) {
      const whole = await block.times(rest.solution, 1, control);
      effective[k] -= dot(signs[k], whole) - dot(signs[k], sparseTimes(block.terms, local));
    }
  }
  const parameterVariances = entries.slice(0, owners.length);
  return { unknowns, summary, nodeVariances, parameterVariances, energy, effective };
}
