/* Σ weight_k·a_k·a_k', where rung k compares a node with a weighted mean of the nodes after it. */
import { forEachIndex, type Control } from '../../../support/control.js';
import { hash, toUnit } from '../../../support/hash.js';
import { LANES } from '../../engine.js';
import type { Rankings } from '../../graph.js';
import { forEachRanking } from '../../rankings.js';
import { NONE } from '../linalg/laplacian.js';
import { addToBorder, type HessianTerm } from './term.js';
import { firstAbove } from '../../matrix.js';

/** Keeps the hazard of a share of 1 finite. */
const LEAST_REST = 1e-16;

/** A ladder for each ranking, with a share and a weight for each entry. */
export interface Ladders extends HessianTerm {
  share: Float64Array;
  weight: Float64Array;
}

export function laddersOf(rankings: Rankings): Ladders {
  const { offsets, items: nodes } = rankings;
  const share = new Float64Array(nodes.length);
  const weight = new Float64Array(nodes.length);
  let longest = 0;
  for (let k = 1; k < offsets.length; k++) longest = Math.max(longest, offsets[k] - offsets[k - 1]);

  /** `visit` is given each ladder's first and last entry. `cost` is per entry. */
  const forEachLadder = (
    cost: number,
    control: Control,
    visit: (first: number, last: number) => void,
  ): Promise<void> =>
    forEachRanking(rankings, cost, control, (k) => visit(offsets[k], offsets[k + 1] - 1));

  /** y += Σ flows_k·a_k, where `flows` starts at the ladder's first rung. */
  function spreadFlows(
    first: number,
    last: number,
    flows: Float64Array,
    y: Float64Array,
    width: number,
  ): void {
    for (let lane = 0; lane < width; lane++) {
      let owed = 0;
      for (let k = first; k < last; k++) {
        const net = flows[(k - first) * width + lane] - share[k] * owed;
        y[nodes[k] * width + lane] += net;
        owed += net;
      }
      y[nodes[last] * width + lane] -= owed;
    }
  }

  /** For each rung, minus the sum of its node's entries with the nodes after it. */
  async function laterSums(control: Control): Promise<Float64Array> {
    const sums = new Float64Array(weight.length);
    await forEachLadder(8, control, (first, last) => {
      let above = 0;
      for (let k = first; k < last; k++) {
        const rest = 1 - share[k];
        sums[k] = Math.max(0, weight[k] - above * share[k] * rest);
        above = above * rest * rest + weight[k];
      }
    });
    return sums;
  }

  return {
    share,
    weight,

    addProduct(x, y, width, control) {
      const flows = new Float64Array(longest * width);
      return forEachLadder(6 * width, control, (first, last) => {
        for (let lane = 0; lane < width; lane++) {
          let mean = x[nodes[last] * width + lane];
          for (let k = last - 1; k >= first; k--) {
            const gap = x[nodes[k] * width + lane] - mean;
            flows[(k - first) * width + lane] = weight[k] * gap;
            mean += share[k] * gap;
          }
        }
        spreadFlows(first, last, flows, y, width);
      });
    },

    addBorder(directions, { border }, control) {
      return addToBorder(border, this.addProduct, directions, control);
    },

    addDraw(stream, factor, rows, control) {
      const flows = new Float64Array(longest * LANES);
      return forEachLadder(12 * LANES, control, (first, last) => {
        stream.fill(flows, last - first);
        for (let k = first; k < last; k++) {
          const deviation = Math.sqrt(factor * weight[k]);
          for (let lane = 0; lane < LANES; lane++) flows[(k - first) * LANES + lane] *= deviation;
        }
        spreadFlows(first, last, flows, rows, LANES);
      });
    },

    async addOffDiagonal(slotOf, { columns, values }, control) {
      const sums = await laterSums(control);
      let next = 1;
      await forEachIndex(control, nodes.length, (8 * nodes.length) / offsets.length, (k) => {
        if (k === offsets[next]) next++;
        const i = slotOf[nodes[k]];
        let left = sums[k];
        for (let later = k + 1; i !== NONE && later < offsets[next]; later++) {
          const entry = left * share[later];
          left -= entry;
          const j = slotOf[nodes[later]];
          if (j === NONE) continue;
          values[i * columns + j] -= entry;
          values[j * columns + i] -= entry;
        }
      });
    },

    /** One more edge for each rung: to one later node, picked in proportion to their entry. */
    async extendOutline(edges, control) {
      let at = edges.first.length;
      const size = at + nodes.length - (offsets.length - 1);
      const outline = {
        first: new Uint32Array(size),
        second: new Uint32Array(size),
        weight: new Float64Array(size),
      };
      for (const name of ['first', 'second', 'weight'] as const) outline[name].set(edges[name]);
      const sums = await laterSums(control);
      const hazard = new Float64Array(nodes.length);
      await forEachLadder(60, control, (first, last) => {
        for (let k = first + 1; k < last; k++) {
          hazard[k] = hazard[k - 1] - Math.log(Math.max(LEAST_REST, 1 - share[k]));
        }
        for (let k = first; k < last; k++, at++) {
          const reach = hazard[k] - Math.log(toUnit(hash(0, k)));
          outline.first[at] = nodes[k];
          outline.second[at] = nodes[firstAbove(hazard, k + 1, last, reach)];
          outline.weight[at] = sums[k];
        }
      });
      return outline;
    },
  };
}
