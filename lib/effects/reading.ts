/* From a posterior's parameters to the items' scores, in the circumstances that it speaks of. */
import type { DatasetState } from '../data/state.js';
import { placed, type FitState, type Posterior } from '../fitted/fit-state.js';
import { covariateScore } from '../fitted/problem.js';
import { eachIndex, type Steps } from '../support/control.js';
import type { Reader, Reading } from './effect.js';
import { effectNamed } from './effects.js';

/** Views of one fit share their effects, and so their readers. */
const READERS = new WeakMap<Posterior['effects'], Reader[]>();

/** One item's score at a time. */
export class ScoreReader implements Reading {
  variance = 0;
  #size = 0;
  readonly #parameters: number[] = [];
  readonly #values: number[] = [];

  private constructor(
    readonly posterior: Posterior,
    readonly readers: Reader[],
  ) {}

  static *of(data: DatasetState, posterior: Posterior): Steps<ScoreReader> {
    let readers = READERS.get(posterior.effects);
    if (!readers) {
      readers = [];
      for (const own of placed(posterior.effects)) {
        const steps = effectNamed(own.name).reader?.(own, posterior, data);
        if (steps) readers.push(yield* steps);
      }
      READERS.set(posterior.effects, readers);
    }
    return new ScoreReader(posterior, readers);
  }

  /** The rough steps that one item takes. */
  get cost(): number {
    return (40 * this.posterior.means.length) / this.posterior.effects[0].item.length;
  }

  add(parameter: number, value: number): void {
    this.#parameters[this.#size] = parameter;
    this.#values[this.#size] = value;
    this.#size++;
  }

  clear(): void {
    this.#size = 0;
  }

  read(item: number, view = this.posterior.view): this {
    this.clear();
    this.variance = 0;
    for (const reader of this.readers) reader(item, view, this);
    return this;
  }

  forEach(visit: (parameter: number, value: number) => void): void {
    for (let k = 0; k < this.#size; k++) visit(this.#parameters[k], this.#values[k]);
  }

  get mean(): number {
    const { means } = this.posterior;
    let sum = 0;
    for (let k = 0; k < this.#size; k++) sum += this.#values[k] * means[this.#parameters[k]];
    return sum;
  }

  /** Taking its opponents as known. Its parts' variances are simply added, which errs on the high side. */
  get localVariance(): number {
    const { variances } = this.posterior;
    let sum = this.variance;
    for (let k = 0; k < this.#size; k++)
      sum += Math.abs(this.#values[k]) * variances[this.#parameters[k]];
    return sum;
  }
}

/** α: each item's score, less what its covariates explain. */
export function* intrinsicPart(
  data: DatasetState,
  fit: Pick<FitState, 'beta' | 'centre'>,
  posterior: Posterior,
): Steps<Float64Array> {
  const { columns, values } = data.covariates;
  const reader = yield* ScoreReader.of(data, posterior);
  const alpha = new Float64Array(data.ids.length);
  yield* eachIndex(alpha.length, reader.cost + columns, (item) => {
    alpha[item] = reader.read(item).mean;
    // The level of an item never compared leaves its covariates out.
    if (data.survey.component[item] >= 0)
      alpha[item] -= covariateScore(values, item * columns, fit);
  });
  return alpha;
}
