import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { sequence, sum } from '../helpers/dense.js';
import { indexes, runner, testEngines } from './engines.js';
import { columnsOf, randomRows } from './plain-records.js';

const ITEMS = 60;
const FOLDS = 5;

/** Each fold's held-out loss and weight, with item i at index `placeOf(i)` among unused ones. */
async function heldOut(run, rows, placeOf = (item) => item) {
  const itemCount = placeOf(ITEMS);
  const placed = rows.map((row) => ({ ...row, a: placeOf(row.a), b: placeOf(row.b) }));
  const { graph } = await run('fold', columnsOf(itemCount, placed));
  const ranks = indexes(itemCount, () => 0);
  for (const item of sequence(ITEMS)) ranks[placeOf(item)] = item;
  const folds = [];
  for (const fold of sequence(FOLDS)) {
    const [step] = await run('fit', {
      graph,
      covariates: { rows: itemCount, columns: 0, values: new Float64Array(0) },
      lambdas: Float64Array.of(1),
      taus: Float64Array.of(0.1),
      ridge: new Float64Array(0),
      tolerance: 1e-11,
      maxIterations: 100,
      holdOut: { folds: FOLDS, fold, seed: 4, ...(itemCount > ITEMS && { ranks }) },
    });
    folds.push({ loss: step.heldOutLoss, weight: step.heldOutWeight });
  }
  return folds;
}

const keyed = randomRows(ITEMS, 3000);
const plain = keyed.map(({ a, b, outcome }) => ({ a, b, outcome }));

testEngines('unused items move no comparison to another fold', async (t, run) => {
  for (const rows of [plain, keyed]) {
    const alone = await heldOut(run, rows);
    const spread = await heldOut(run, rows, (item) => 5 + 23 * item);
    for (const fold of sequence(FOLDS)) {
      t.is(spread[fold].weight, alone[fold].weight);
      assertClose(t, spread[fold].loss, alone[fold].loss, 1e-9);
    }
    const weights = rows.map(({ count = 1, weight = 1 }) => count * weight);
    t.is(sum(alone.map((fold) => fold.weight)), sum(weights));
  }
});

testEngines('records that differ in one key alone are dealt apart', async (t, run) => {
  for (const key of ['time', 'context', 'weight']) {
    const rows = sequence(2000, (k) => ({ a: 0, b: 1, outcome: k % 2, [key]: 1 + k / 2 ** 20 }));
    // Four standard deviations of a binomial share.
    const bound = 4 * Math.sqrt(2000 * 0.2 * 0.8);
    for (const { weight } of await heldOut(run, rows)) t.true(Math.abs(weight - 400) < bound);
  }
});

test('both engines deal alike', async (t) => {
  const weightsOn = async (backend) =>
    (await heldOut(runner({ backend }), keyed)).map((fold) => fold.weight);
  t.deepEqual(await weightsOn('native'), await weightsOn('js'));
});
