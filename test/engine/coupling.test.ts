/* How far free scores are from independent, against closed forms and a dense inverse. */
import { CURVATURE } from '../../lib/engine/engine.js';
import { assertClose } from '../helpers/assertions.js';
import { inner, inverse, pack, sequence, sum, table } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';
import { graphOf, prepare, systemOf, testEngines } from './engines.js';

/** Each pair plays once, and all scores are equal, so every pair has a curvature of ¼. */
async function evenSystem(run, itemCount, pairs) {
  const [a, b] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const graph = await graphOf(run, { itemCount, a, b, outcome: a.map(() => 1) });
  const point = { scores: new Float64Array(itemCount), gamma: new Float64Array(0) };
  return prepare(run, systemOf({ graph, point }));
}

async function couplingOf(run, itemCount, pairs) {
  const prepared = await evenSystem(run, itemCount, pairs);
  return prepared.ask('measureCoupling', {});
}

const allPairs = (count, first = 0) =>
  sequence(count).flatMap((i) => sequence(i, (j) => [first + i, first + j]));

testEngines('a round robin of n items has a coupling of 1/(n − 1)', async (t, run) => {
  assertClose(t, (await couplingOf(run, 11, allPairs(11))).largest, 0.1, 1e-6);
});

testEngines('two sides that meet only each other have a coupling of 1', async (t, run) => {
  const pairs = table(15, 16, (i, j) => [i, 15 + j]).flat();
  assertClose(t, (await couplingOf(run, 31, pairs)).largest, 1, 1e-6);
});

testEngines('one weak link between two round robins gives a coupling near 1', async (t, run) => {
  const pairs = [...allPairs(41), ...allPairs(40, 41), [0, 41]];
  t.true((await couplingOf(run, 81, pairs)).largest > 0.99);
});

testEngines('random opponents inflate variances as a dense inverse says', async (t, run) => {
  const n = 300;
  const { uniform } = randomSource(1);
  const pairs = allPairs(n).filter(() => uniform() < 0.1);
  const laplacian = table(n, n);
  for (const [i, j] of pairs) {
    for (const [own, other] of [
      [i, j],
      [j, i],
    ]) {
      laplacian[own][own] += 1;
      laplacian[own][other] -= 1;
    }
  }
  const degrees = laplacian.map((row, i) => row[i]);
  const anchored = laplacian.map((row, i) =>
    row.map((value, j) => value + (degrees[i] * degrees[j]) / sum(degrees)),
  );
  const trace = inner(
    degrees,
    inverse(anchored).map((row, i) => row[i]),
  );
  // The shift of all scores adds 1 to this trace, and takes as much from that of D⁻¹A.
  const excess = trace / (n - 1) - 1;
  const { inflation, largest } = await couplingOf(run, n, pairs);
  // One probe of n signs has a relative error of about 2/√n.
  assertClose(t, inflation - 1, excess, 6 / Math.sqrt(n), 0);
  // Wigner's semicircle ends at 2·√((1 − p)/degree), and the power method comes from below.
  assertClose(t, largest, 2 * Math.sqrt(0.9 / 30), 0.15, 0);
});

testEngines('independent draws have the sizes given, and no correlation', async (t, run) => {
  const [n, draws] = [4, 8000];
  const deviations = Float64Array.of(0.5, 1, 2, 3);
  const none = pack(table(n, 0));
  const { ask } = await evenSystem(run, n, allPairs(n));
  const { values } = await ask('bootstrap', {
    estimator: { dense: false, rows: none, independent: none },
    ...{ noise: CURVATURE, statistic: { kind: 'draws' }, draws, seed: 1, deviations },
  });
  const columns = table(n, draws, (item, draw) => values[draw * n + item] / deviations[item]);
  const moments = table(n, n, (i, j) => inner(columns[i], columns[j]) / draws);
  const identity = table(n, n, (i, j) => Number(i === j));
  assertClose(t, moments.flat(), identity.flat(), 4 * Math.sqrt(2 / draws));
});
