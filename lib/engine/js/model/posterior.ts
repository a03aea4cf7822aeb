import { forEachIndex, inSlices, type Control } from '../../../support/control.js';
import type { Hierarchy } from '../../engine.js';
import { dot, zeros } from '../../matrix.js';
import { addSparseTransposed, forEachEntry, sparseTimes } from '../../sparse.js';
import { cellCountFor, coarseInverse, growCells, twoLevel } from '../linalg/coarse.js';
import { invert } from '../linalg/inverse.js';
import type { ItemBlocks } from '../linalg/item-blocks.js';
import { edgeProbe, jitter, NONE, type Edges } from '../linalg/laplacian.js';
import { lazy, type Operator, type Solvable } from '../linalg/operator.js';
import { addProduct, addTransposedProduct, productOf } from '../linalg/product.js';
import type { InformationMatrix } from './likelihood.js';
import type { PriorMatrix } from './prior.js';

async function itemEdges(
  { map, levelCount, owners }: Hierarchy,
  { first, second, weight }: Edges,
  control: Control,
): Promise<Edges> {
  const itemOf = new Uint32Array(map.rows);
  const reach = new Float64Array(map.rows);
  await forEachIndex(control, map.rows, 30, (node) => {
    forEachEntry(map, node, (parameter, value) => {
      if (parameter >= levelCount) return;
      if (reach[node] === 0) itemOf[node] = owners[parameter];
      reach[node] += Math.abs(value);
    });
  });
  const between = { first: first.slice(), second: second.slice(), weight: weight.slice() };
  await inSlices(control, first.length, 8, (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      between.first[edge] = itemOf[first[edge]];
      between.second[edge] = itemOf[second[edge]];
      between.weight[edge] *= reach[first[edge]] * reach[second[edge]];
    }
  });
  return between;
}

async function itemHolds(
  { hierarchy, blocks }: PriorMatrix,
  control: Control,
): Promise<Float64Array> {
  const { itemCount, levelCount, owners, betaCount } = hierarchy;
  const shift = new Float64Array(owners.length + betaCount).fill(1, 0, levelCount);
  const holds = new Float64Array(itemCount);
  for (const block of blocks) {
    const values = await block.times(shift, 1, control);
    values.forEach((moved, row) => {
      if (moved === 0) return;
      forEachEntry(block.terms, row, (parameter, value) => {
        if (parameter >= levelCount) return;
        holds[owners[parameter]] += block.precision * Math.abs(value * moved);
      });
    });
  }
  return holds;
}

/** Z'·L·Z + P, with the context's rows and columns. `factors` are those of the items' own blocks. */
export async function posteriorHessian(
  likelihood: InformationMatrix,
  prior: PriorMatrix,
  own: ItemBlocks,
  building: Control,
): Promise<Solvable & { factors: Float64Array }> {
  const { hierarchy, betaInverse } = prior;
  const { map, owners, itemCount, levelCount } = hierarchy;
  const { diagonal } = likelihood;
  const factors = await own.factor((node) => diagonal[node], building);
  const { border, corner } = await likelihood.project(zeros(map.rows, 0), building);
  const { inverse: gammaInverse } = await invert(corner, building);
  const firstGamma = owners.length + betaInverse.rows;
  const size = firstGamma + corner.rows;

  const solveLocally: Operator = async (x, y, width, control) => {
    const [beta, gamma] = [owners.length * width, firstGamma * width];
    own.solve(factors, x, y, width);
    y.set(await productOf(betaInverse, x.subarray(beta), width, control), beta);
    y.set(await productOf(gammaInverse, x.subarray(gamma), width, control), gamma);
  };

  return {
    factors,
    coefficientCount: size - owners.length,
    cheapPreconditioner: solveLocally,

    async apply(x, y, width, control) {
      const split = firstGamma * width;
      const scores = map.offsets ? sparseTimes(map, x, width) : x;
      const slopes = map.offsets ? new Float64Array(scores.length) : y;
      y.fill(0);
      await likelihood.addProduct(scores, slopes, width, control);
      await addProduct(slopes, border, x.subarray(split), width, control);
      await addProduct(y.subarray(split), corner, x.subarray(split), width, control);
      await addTransposedProduct(y.subarray(split), border, scores, width, control);
      if (map.offsets) addSparseTransposed(y, map, slopes, width);
      await prior.addProduct(x, y, width, control);
    },

    strongPreconditioner: lazy(async (conditioning, control) => {
      const edges = await itemEdges(hierarchy, await likelihood.outline(control), control);
      const count = Math.min(itemCount, cellCountFor(edges.first.length));
      if (!conditioning.cells) {
        const played = new Float64Array(itemCount);
        for (const item of edges.first) played[item] = 1;
        for (const item of edges.second) played[item] = 1;
        conditioning.cells = await growCells(edges, played, count, control);
      }
      const { cells } = conditioning;
      const cellOf = new Int32Array(size).map((_, k) => (k < levelCount ? cells[owners[k]] : NONE));
      const holds = await itemHolds(prior, control);
      const inverse = await coarseInverse(edges, holds, cells, count, control);
      return twoLevel(solveLocally, cellOf, inverse, false);
    }),

    async probe(control) {
      const probe = new Float64Array(size);
      const edges = await likelihood.outline(control);
      addSparseTransposed(probe, map, await edgeProbe(edges, map.rows, control));
      for (const [k, block] of prior.blocks.entries()) {
        const values = new Float64Array(block.terms.rows).map(
          (_, row) => Math.sqrt(block.precision) * jitter(2 + k, row),
        );
        await block.addTransposed(values, probe, 1, control);
      }
      return probe;
    },

    async standardised(gradient, control) {
      const count = owners.length;
      const step = new Float64Array(size);
      await solveLocally(gradient, step, 1, control);
      let worst = Math.max(0, dot(gradient.subarray(count), step.subarray(count)));
      for (let k = 0; k < count; k++) worst = Math.max(worst, Math.abs(gradient[k] * step[k]));
      return Math.sqrt(worst);
    },
  };
}
