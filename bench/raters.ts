/* What categories and raters cost, beside the plain board of the same votes. */
import { Dataset, rank, type ArraysInput } from '../dist/index.js';
import { Random } from '../dist/simulate/random.js';
import type { Section } from './ratios.js';

const CATEGORIES = 20;
const VOTES_PER_RATER = 20;

/** A fifth of the raters are careless. The busiest hundredth cast a fifth of the votes. */
function votesOf(count: number, itemCount: number): { plain: ArraysInput; labelled: ArraysInput } {
  const random = new Random(1);
  const levels = new Float64Array(itemCount).map(() => random.normal());
  const deviations = new Float64Array(itemCount * CATEGORIES).map(() => 0.3 * random.normal());
  const column = (entry: (row: number) => number): Uint32Array =>
    new Uint32Array(count).map((_, row) => entry(row));
  const rater = column(() => (count / VOTES_PER_RATER) * random.uniform() ** 3);
  const category = column(() => random.below(CATEGORIES));
  const a = column(() => random.below(itemCount));
  const b = column((row) => (a[row] + 1 + random.below(itemCount - 1)) % itemCount);
  const outcome = column((row) => {
    const scoreOf = (item: number): number =>
      levels[item] + deviations[item * CATEGORIES + category[row]];
    const margin = rater[row] % 5 === 4 ? 0 : scoreOf(a[row]) - scoreOf(b[row]);
    return Number(random.uniform() < 1 / (1 + Math.exp(-margin)));
  });
  const plain = { itemCount, a, b, outcome };
  return { plain, labelled: { ...plain, category, rater } };
}

async function secondsFor(input: ArraysInput): Promise<number> {
  const start = performance.now();
  using dataset = await Dataset.fromArrays(input);
  using model = (await rank(dataset)).model;
  if (!model.summary.converged) throw new Error('A fit did not converge.');
  return (performance.now() - start) / 1000;
}

export function raters(count: number, itemCount: number): Section {
  return async () => {
    const { plain, labelled } = votesOf(count, itemCount);
    const [bottom, top] = [await secondsFor(plain), await secondsFor(labelled)];
    const name =
      `${count.toLocaleString('en')} votes on ${itemCount.toLocaleString('en')} items, with raters and categories / plain ` +
      `(${top.toFixed(1)} s / ${bottom.toFixed(1)} s)`;
    return [{ name, value: top / bottom, unit: '×', atMost: 5 }];
  };
}
