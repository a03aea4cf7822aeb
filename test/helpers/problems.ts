/* Seeded inputs for `Dataset.fromArrays`, made without the library's own simulation. */
import { Dataset, fit } from '../../lib/index.js';
import { inner, sequence, table } from './dense.js';

/** The generator mulberry32. */
export function randomSource(seed) {
  const uniform = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, below: (count) => Math.floor(uniform() * count) };
}

const LEAGUE_SIZE = 10;

/** An opponent for `a`, which may be out of range. */
const OPPONENTS = {
  uniform: (_a, n, random) => random.below(n),
  leagues: (a, n, random) =>
    random.uniform() < 0.03 ? random.below(n) : a - (a % LEAGUE_SIZE) + random.below(LEAGUE_SIZE),
  matchmaking: (a, _n, random) => a - 4 + random.below(9),
  chain: (a) => a + 1,
};
export const GRAPH_KINDS = Object.keys(OPPONENTS);

/** Each optional column alone, and all together. */
export const VARIANTS = {
  'plain rows': {},
  context: { context: true },
  weights: { weights: true },
  clusters: { clusters: 40 },
  'context, weights and clusters': { context: true, weights: true, clusters: 40 },
};

/**
 * Items 0 and 1 have a large intrinsic score, and the others one of standard deviation `spread`.
 * With clusters, the last item is seen in only two of them.
 */
export function randomInput(recipe = {}) {
  const { items: n = 14, rows = 60 * n, covariates: d = 2, spread = 0, graph = 'uniform' } = recipe;
  const random = randomSource(recipe.seed ?? 1);
  const x = table(n, d, random.normal);
  const beta = sequence(d, (k) => 0.6 * (-0.7) ** k);
  const scores = x.map((row, i) => inner(row, beta) + ([1.5, -1.5][i] ?? spread * random.normal()));
  const [a, b, outcome, count, weight, cluster, context] = sequence(7, () => []);
  while (a.length < rows) {
    const first = random.below(n);
    const second = OPPONENTS[graph](first, n, random);
    if (second === first || second < 0 || second >= n) continue;
    const u = [random.below(2), 10 * random.normal()];
    const margin = scores[first] - scores[second] + (recipe.context ? inner(u, [0.4, -0.03]) : 0);
    const won = random.uniform() * (1 + Math.exp(-margin)) < 1;
    a.push(first);
    b.push(second);
    outcome.push(random.uniform() < 0.1 ? 0.5 : Number(won));
    count.push(random.uniform() < 0.1 ? 2 : 1);
    weight.push([0.5, 1, 3][random.below(3)]);
    cluster.push(random.below(Math.max(first, second) === n - 1 ? 2 : (recipe.clusters ?? 1)));
    context.push(...u);
  }
  // In different units and off centre, as real covariates are.
  const values = x.flatMap((row) => row.map((value, k) => 3 + value * 10 ** (k % 3)));
  return {
    itemCount: n,
    a,
    b,
    outcome,
    count,
    ...(d > 0 && { covariates: { names: sequence(d, (k) => `x${k + 1}`), values } }),
    ...(recipe.weights && { weight }),
    ...(recipe.clusters && { cluster }),
    ...(recipe.context && { context: { names: ['home', 'length'], values: context } }),
  };
}

/** The input with only these rows, in this order. */
export function pickRows(input, rows) {
  const picked = { ...input };
  for (const name of ['a', 'b', 'outcome', 'count', 'weight', 'cluster']) {
    if (input[name]) picked[name] = rows.map((row) => input[name][row]);
  }
  if (input.context) {
    const { names, values } = input.context;
    const of = (row) => values.slice(row * names.length, (row + 1) * names.length);
    picked.context = { names, values: rows.flatMap(of) };
  }
  return picked;
}

/** The same comparisons, each stated from the other side. */
export function swapSides(input) {
  const { a, b, outcome, context } = input;
  const negated = context && { context: { ...context, values: context.values.map((u) => -u) } };
  return { ...input, a: b, b: a, outcome: outcome.map((y) => 1 - y), ...negated };
}

/** With `extra` more items that have covariates and no comparisons. */
export function withIdleItems(input, extra) {
  const { names, values } = input.covariates;
  const more = sequence(extra * names.length, (k) => values[k % values.length] + 0.25);
  const covariates = { names, values: [...values, ...more] };
  return { ...input, itemCount: input.itemCount + extra, covariates };
}

export async function fitInput(input, options) {
  return fit(await Dataset.fromArrays(input, { backend: options.backend }), options);
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const column = (rows, name) => rows.map((row) => row[name]);
export const warningOf = (model, code) => model.warnings.find((warning) => warning.code === code);
