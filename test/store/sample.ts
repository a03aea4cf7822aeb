import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Dataset, fit } from '../../lib/index.js';

export const IDS = ['ant', 'bee', 'cat', '__proto__', 'é', '007', '😀', 'half \ud83d', 'idle'];

/** Has all that a file can hold: each kind of covariate, ties, weights, clusters and context. */
export function sampleInput(from = 0, to = 90) {
  const items = IDS.map((id, i) => ({
    id,
    size: i === 2 ? null : 1 + ((i * 5) % 7),
    wild: i % 2 === 0,
    kind: ['x', 'y', 'z'][i % 3],
  }));
  const comparisons = Array.from({ length: to - from }, (_, k) => from + k).map((row) => ({
    a: IDS[row % 8],
    b: IDS[(row + (row % 7) + (row === 7 ? 0 : 1)) % 8],
    outcome: [1, 0, 0.5, 0.7, 1][(row + (row % 8 < 3 ? 4 * (row % 5) : 0)) % 5],
    count: 1 + (row % 4),
    weight: 1 + (row % 3) / 2,
    cluster: `rater ${row % 11}`,
    context: { home: (row % 3) - 1 },
  }));
  return { comparisons, items, covariates: ['log(size)', 'wild', 'kind'], missing: 'mean' };
}

export async function sampleModel(options = {}) {
  const data = await Dataset.fromRows(sampleInput(), { backend: options.backend });
  return fit(data, { lambda: 1, ...options });
}

/** Every field of a model, and what every call returns. */
export async function answersOf(model, run = {}) {
  const [a, b] = model.ids;
  const sampling = { draws: 64, ...run };
  const canRefit = model.support.length <= 1;
  const answers = {
    fields: { ...model },
    dataset: { ...model.dataset, warnings: model.dataset.warnings },
    probability: model.winProbability(a, b),
    intrinsicScores: await model.intrinsicScores(run),
    coefficients: await model.coefficients(run),
    ...(canRefit && { refit: await model.refit(run) }),
    goodnessOfFit: await model.goodnessOfFit(sampling),
    differences: await model.differenceIntervals(sampling),
    testTopK: await model.testTopK(a, 1, sampling),
    screenTopK: await model.screenTopK(1, sampling),
    leaderboard: await model.leaderboard({ simultaneous: false, ...sampling }),
  };
  for (const method of ['debiased', 'full', ...(canRefit ? ['refit'] : [])]) {
    answers[method] = [
      await model.compare(a, b, { method, ...run }),
      await model.rankIntervals({ method, ...sampling }),
    ];
  }
  return answers;
}

/** Makes an altered file's checksum right again. */
export function reseal(bytes) {
  const end = bytes.length - 32;
  bytes.set(createHash('sha256').update(bytes.subarray(0, end)).digest(), end);
  return bytes;
}

export function newFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'care-rank-store-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
