import { nativeEngine } from '../../lib/engine/native.js';

export const ITEMS = 6;
export const idle = {
  signal: new AbortController().signal,
  threads: 2,
  progress() {},
  async pace() {},
};

const doubles = (length, value = (i) => 1 + i / 8) =>
  Float64Array.from({ length }, (_, i) => value(i));
const matrix = (rows, columns) => ({ rows, columns, values: doubles(rows * columns, Math.sin) });
const everyItem = () => Uint32Array.from({ length: ITEMS }, (_, i) => i);

function rows(count = 40) {
  return {
    itemCount: ITEMS,
    a: Uint32Array.from({ length: count }, (_, i) => i % ITEMS),
    b: Uint32Array.from({ length: count }, (_, i) => (i + 1 + (i % 5)) % ITEMS),
    outcome: doubles(count, (i) => (i % 7) / 6),
    count: doubles(count, (i) => 1 + (i % 3)),
    weight: doubles(count),
    cluster: Uint32Array.from({ length: count }, (_, i) => i % 4),
    clusterCount: 4,
    time: doubles(count),
    context: doubles(count, Math.cos),
    contextCount: 1,
  };
}

/** [operation, request] pairs that are valid, and between them use every field. */
export async function validRequests(addon) {
  const { graph } = await nativeEngine(addon).fold(rows(), idle);
  const point = { scores: doubles(ITEMS), gamma: doubles(1) };
  const form = { kind: 'clustered', point, factor: 1, minClusters: 2 };
  const covariates = matrix(ITEMS, 2);
  const system = { point, covariates, free: Uint32Array.of(1, 3), ridge: 0.5 };
  const unknowns = 5;
  const options = { tolerance: 1e-6, maxIterations: 20 };
  const contrasts = {
    ...{ asked: Uint32Array.of(0, 2), among: everyItem() },
    ...{ group: new Int32Array(ITEMS), variance: doubles(ITEMS) },
    precision: { rows: 2, columns: ITEMS, values: doubles(2 * ITEMS) },
  };
  const estimator = {
    ...{ system, inverse: matrix(unknowns, unknowns), rows: covariates },
    ...{ direct: doubles(ITEMS), independent: matrix(ITEMS, 1) },
  };
  const bootstrap = (statistic) => ({
    graph,
    noise: form,
    estimator,
    statistic,
    draws: 40,
    seed: 1,
  });
  const requests = [
    ['fold', rows()],
    ['fold', { ...rows(), isPrivate: true }],
    ['merge', { left: graph, right: graph }],
    [
      'relabel',
      {
        ...{ graph, itemMap: everyItem().reverse(), itemCount: ITEMS },
        ...{ clusterMap: Uint32Array.of(3, 1, 0, 2), clusterCount: 4 },
      },
    ],
    ['survey', { graph }],
    ['profile', { graph, covariates }],
    ['timeline', { graph, origin: 0.5, width: 2 }],
    [
      'fit',
      {
        ...{ graph, covariates, lambdas: doubles(2), taus: doubles(2), free: system.free },
        start: { alpha: doubles(ITEMS), coefficients: doubles(3) },
        holdOut: { folds: 2, fold: 1, seed: 1, clusterFolds: Uint32Array.of(0, 1, 0, 1) },
        ...options,
      },
    ],
    ['firth', { graph, ...options }],
    ['assemble', { graph, form, directions: covariates, subset: Uint32Array.of(4, 1) }],
    ['solve', { graph, system, rightSides: matrix(2, unknowns) }],
    ['bootstrap', bootstrap({ kind: 'marginal', contrasts, twoSided: true, keep: 2 })],
    ['bootstrap', bootstrap({ kind: 'draws', firstBlock: 1 })],
    ['countRanks', { contrasts, scores: doubles(ITEMS), criticalValues: doubles(2) }],
    [
      'multiply',
      { left: matrix(2, 3), right: matrix(3, 4), transposeLeft: false, transposeRight: false },
    ],
    ['invert', { matrix: { rows: 2, columns: 2, values: Float64Array.of(2, 1, 1, 2) } }],
  ];
  return requests;
}

/** Every field at every depth, as [path, value]. */
export function fieldsOf(object, path = []) {
  return Object.entries(object).flatMap(([name, value]) => [
    [[...path, name], value],
    ...(typeof value === 'object' && !ArrayBuffer.isView(value)
      ? fieldsOf(value, [...path, name])
      : []),
  ]);
}

/** A copy with one field replaced. */
export function withField(object, [name, ...rest], value) {
  return { ...object, [name]: rest.length ? withField(object[name], rest, value) : value };
}
