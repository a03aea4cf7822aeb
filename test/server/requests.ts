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

/** The binding reads the handle alone. The system is only there to keep its arrays alive. */
class Prepared {
  constructor(handle, system) {
    this.handle = handle;
    Object.defineProperty(this, 'system', { value: system });
  }
}

/** [operation, request, variant] triples that are valid, and between them use every field. */
export async function validRequests(addon) {
  const engine = nativeEngine(addon);
  const { graph } = await engine.fold(rows(), idle);
  const point = { scores: doubles(ITEMS), gamma: doubles(1) };
  const information = { kind: 'clustered', factor: 1, minClusters: 2 };
  const covariates = matrix(ITEMS, 2);
  const penalty = { precision: 0.5, ridge: doubles(2) };
  const system = {
    ...{ graph, point, covariates, free: Uint32Array.of(1, 3), penalty },
    ...{ variance: information, floating: new Int32Array(ITEMS).fill(-1) },
  };
  const blockInverse = { diagonal: doubles(ITEMS), corner: matrix(3, 3) };
  // Each node's score is one parameter less half of another.
  const map = {
    ...{ rows: ITEMS, offsets: Uint32Array.from({ length: ITEMS + 1 }, (_, row) => 2 * row) },
    columns: Uint32Array.from({ length: 2 * ITEMS }, (_, k) => ((k + 1) >> 1) % ITEMS),
    values: doubles(2 * ITEMS, (k) => (k % 2 ? -0.5 : 1)),
  };
  const hierarchy = {
    ...{ map, owners: everyItem(), itemCount: ITEMS, levelCount: ITEMS, betaCount: 2 },
    blocks: [
      { terms: { rows: ITEMS }, means: covariates, opponents: graph, precision: 2 },
      { terms: map, precision: 1 },
    ],
    dispersion: 1,
  };
  const none = { precision: 0, ridge: doubles(0) };
  const pooled = {
    ...{ ...system, point: { ...point, variances: doubles(ITEMS) } },
    ...{ covariates: matrix(ITEMS, 0), free: everyItem(), penalty: none, hierarchy },
  };
  const preparedOf = async (given) =>
    new Prepared(await addon.start('prepare', given, 2).result, given);
  const prepared = await preparedOf(system);
  const options = { tolerance: 1e-6, maxIterations: 20 };
  const contrasts = {
    ...{ asked: Uint32Array.of(0, 2), among: everyItem() },
    ...{ group: new Int32Array(ITEMS), variance: doubles(ITEMS) },
    precision: { rows: 2, columns: ITEMS, values: doubles(2 * ITEMS) },
  };
  const { among, group } = contrasts;
  const estimator = { dense: true, rows: covariates, independent: matrix(ITEMS, 1) };
  const centring = { group, weights: doubles(ITEMS, () => 1 / ITEMS), deviation: doubles(1) };
  const mixture = {
    prior: { variances: doubles(2), weights: Float64Array.of(0.5, 0.5) },
    ...{ noise: doubles(ITEMS), covariates },
  };
  const covariance = { rows: 2, columns: 2, values: Float64Array.of(2, 1, 1, 2) };
  const shrinkage = { ...mixture, residuals: doubles(ITEMS), covariance, rows: covariates };
  const ranks = { kind: 'ranks', among, scores: doubles(ITEMS), keep: 2, top: 2, shrinkage };
  const bootstrap = (statistic, more) => ({
    prepared,
    noise: information,
    estimator: { ...estimator, ...more },
    statistic,
    draws: 40,
    seed: 1,
  });
  const start = { start: doubles(ITEMS + 3), startVariances: doubles(ITEMS) };
  const requests = [
    ['fold', rows()],
    ['fold', { ...rows(), isPrivate: true }, 'in private'],
    [
      'refold',
      {
        ...{ graphs: [graph, graph], itemMap: everyItem().reverse(), itemCount: ITEMS },
        ...{ clusterMap: Uint32Array.of(3, 1, 0, 2), clusterCount: 4 },
      },
    ],
    ['survey', { graph }],

    [
      'fit',
      {
        ...{ graph, covariates, lambdas: doubles(2), taus: doubles(2), free: system.free },
        ridge: penalty.ridge,
        start: { alpha: doubles(ITEMS), coefficients: doubles(3) },
        heldOut: graph,
        ...options,
      },
    ],
    ['firth', { graph, start: point, ...options }],
    ['fitPooled', { graph, hierarchy, ...start, learnt: Uint32Array.of(0), probes: 4, ...options }],
    ['mixtureMoments', { ...mixture, observed: doubles(ITEMS), coefficients: doubles(2) }],
    ['assemble', { graph, point, information, directions: covariates }],
    ['prepare', system],
    ['prepare', { ...system, free: everyItem(), blockInverse }, 'with a block inverse'],
    ['prepare', pooled, 'with a hierarchy'],
    ['solve', { prepared, dense: false, functions: matrix(2, ITEMS + 3), tolerance: 1e-8 }],
    [
      'solve',
      { prepared: await preparedOf(pooled), dense: false, functions: matrix(2, ITEMS + 3) },
      'with a hierarchy',
    ],
    ['covariance', { prepared, nodes: system.free }],
    ['bootstrap', bootstrap({ kind: 'marginal', contrasts, twoSided: true, keep: 2 }), 'marginal'],
    ['bootstrap', bootstrap({ kind: 'draws' }, { map, deviations: doubles(ITEMS) }), 'draws'],
    ['bootstrap', bootstrap({ kind: 'variances' }, { dense: false }), 'variances'],
    ['bootstrap', bootstrap(ranks, { centring }), 'ranks'],
    [
      'bootstrap',
      { prepared, estimator, statistic: { kind: 'largest' }, draws: 40, seed: 1 },
      'recombined',
    ],
    ['bootstrap', { ...bootstrap({ kind: 'draws' }), withoutOwn: true }, 'without own parts'],
    ['countRanks', { contrasts, scores: doubles(ITEMS), criticalValues: doubles(2) }],
    [
      'multiply',
      { left: matrix(2, 3), right: matrix(3, 4), transposeLeft: false, transposeRight: false },
    ],
    ['invert', { matrix: covariance }],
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
