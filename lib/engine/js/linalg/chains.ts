import type { RandomPrior } from '../../engine.js';
import { scaleRows } from '../../matrix.js';

/** The last nodes have a link each, to a node of lower index that no other link shares. */
export type Links = Pick<RandomPrior, 'previous' | 'stiffness'>;

export const NO_LINKS: Links = { previous: new Uint32Array(0), stiffness: new Float64Array(0) };

/** y += C·x, for the links' Laplacian C over `nodeCount` nodes. */
export function addLinks(
  { previous, stiffness }: Links,
  nodeCount: number,
  x: Float64Array,
  y: Float64Array,
  width: number,
): void {
  for (let link = 0, node = nodeCount - previous.length; node < nodeCount; link++, node++) {
    for (let k = 0; k < width; k++) {
      const flow = stiffness[link] * (x[node * width + k] - x[previous[link] * width + k]);
      y[node * width + k] += flow;
      y[previous[link] * width + k] -= flow;
    }
  }
}

/** (diag(own) + C)⁻¹, exactly. Without links it divides by the diagonal. */
export class ChainInverse {
  readonly inversePivots: Float64Array;
  readonly #firstLinked: number;

  /** Takes `own` over. A node whose own value is 0 and that has no link is left out. */
  constructor(
    own: Float64Array,
    readonly links: Links,
  ) {
    const { previous, stiffness } = links;
    this.#firstLinked = own.length - previous.length;
    for (let link = previous.length - 1, node = own.length - 1; link >= 0; link--, node--) {
      own[previous[link]] += (stiffness[link] * own[node]) / (stiffness[link] + own[node]);
      own[node] += stiffness[link];
    }
    for (let node = 0; node < own.length; node++) own[node] = own[node] > 0 ? 1 / own[node] : 0;
    this.inversePivots = own;
  }

  readonly apply = (x: Float64Array, y: Float64Array, width: number): void => {
    const { previous } = this.links;
    const carry = (link: number, from: number, to: number): void => {
      const ratio = this.#ratio(link);
      for (let k = 0; k < width; k++) y[to * width + k] += ratio * y[from * width + k];
    };
    y.set(x.subarray(0, y.length));
    for (let link = previous.length - 1; link >= 0; link--)
      carry(link, this.#firstLinked + link, previous[link]);
    scaleRows(this.inversePivots, y, y, width);
    for (let link = 0; link < previous.length; link++)
      carry(link, previous[link], this.#firstLinked + link);
  };

  diagonal(): Float64Array {
    const diagonal = this.inversePivots.slice();
    this.links.previous.forEach((before, link) => {
      diagonal[this.#firstLinked + link] += this.#ratio(link) ** 2 * diagonal[before];
    });
    return diagonal;
  }

  /** The sum over the links of 1 − stiffness·Var(step). */
  effectiveSteps(diagonal: Float64Array): number {
    return this.links.stiffness.reduce((sum, stiffness, link) => {
      const rest = 1 - this.#ratio(link);
      return sum + rest * (1 - stiffness * rest * diagonal[this.links.previous[link]]);
    }, 0);
  }

  #ratio(link: number): number {
    return this.links.stiffness[link] * this.inversePivots[this.#firstLinked + link];
  }
}
