import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { column, fitInput, GRAPH_KINDS, randomInput, VARIANTS } from '../helpers/problems.js';

async function fingerprint(settings, threadCounts = [3]) {
  const script = fileURLToPath(new URL('fingerprint.ts', import.meta.url));
  const { CARE_RANK_SIMD: _, CARE_RANK_BLAS: __, ...inherited } = process.env;
  const env = { ...inherited, CARE_RANK_BACKEND: 'native', CARE_RANK_THREADS: '4', ...settings };
  const args = ['--import=tsx', script, ...threadCounts.map(String)];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
}

const usual = await fingerprint({}, [1, 4]);

test('one seed gives the same bits at any thread count', (t) => {
  t.is(usual.info.threads, 4);
  t.deepEqual(usual.runs[1], usual.runs[0]);
});

const PATHS = ['avx512', 'avx2', 'baseline'];
for (const simd of PATHS.slice(1)) {
  const isBelowBest = PATHS.indexOf(simd) > PATHS.indexOf(usual.info.simd);
  (isBelowBest ? test : test.skip)(
    `the ${simd} kernels give the bits of the best ones`,
    async (t) => {
      const { info, runs } = await fingerprint({ CARE_RANK_SIMD: simd });
      t.is(info.simd, simd);
      t.deepEqual(runs[0], usual.runs[0]);
    },
  );
}

(usual.info.dense === 'openblas' ? test : test.skip)('Eigen agrees with OpenBLAS', async (t) => {
  const { info, runs } = await fingerprint({ CARE_RANK_BLAS: 'eigen' });
  t.is(info.dense, 'eigen');
  assertClose(t, runs[0].numbers, usual.runs[0].numbers, 1e-6);
  t.deepEqual(runs[0].bounds, usual.runs[0].bounds);
});

Object.entries(VARIANTS).forEach(([name, variant], k) => {
  const graph = GRAPH_KINDS[k % GRAPH_KINDS.length];
  test(`native and JavaScript agree on a ${graph} graph with ${name}`, async (t) => {
    const input = randomInput({ ...variant, graph, items: 20 + 4 * k, covariates: 1 + k, seed: k });
    const [native, js] = await Promise.all(
      ['native', 'js'].map(async (backend) => {
        const tuned = await fitInput(input, { backend });
        const model = await fitInput(input, { backend, lambda: 'theory', tolerance: 1e-9 });
        const options = { backend, draws: 64 };
        const drawn = [(await model.goodnessOfFit(options)).criticalValue];
        const exact = [
          model.lambda,
          ...model.scores,
          ...column(await model.coefficients(options), 'standardError'),
        ];
        for (const method of ['debiased', 'refit', 'full']) {
          const { criticalValue, rows } = await model.rankIntervals({ method, ...options });
          drawn.push(criticalValue);
          exact.push(
            ...column(rows, 'score'),
            (await model.compare(0, 9, { method, backend })).standardError,
          );
        }
        return { tuned, drawn, exact };
      }),
    );
    t.deepEqual([native.tuned.summary.backend, js.tuned.summary.backend], ['native', 'js']);
    assertClose(t, js.exact, native.exact, 1e-6);
    assertClose(t, js.drawn, native.drawn, 1e-4);
    assertClose(t, js.tuned.lambda, native.tuned.lambda, 1e-6);
    assertClose(t, js.tuned.scores, native.tuned.scores, 1e-4);
  });
});
