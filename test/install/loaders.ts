import { join } from 'node:path';
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import { bare, devTool, tool } from './packed.js';
import { checkout, run, scratch } from './project.js';

test('require gives the same module as import', async (t) => {
  const { stdout, stderr } = await run(t.context.project, 'node', ['require.cjs'], bare);
  const { probability, sameModule } = JSON.parse(stdout);
  assertClose(t, probability, 0.7, 1e-4);
  t.true(sameModule);
  t.is(stderr, '');
});

const JEST_MODES = { 'commonjs.jest.cjs': [], 'module.jest.mjs': ['--experimental-vm-modules'] };
for (const [file, flags] of Object.entries(JEST_MODES)) {
  test(`Jest passes ${file}`, async (t) => {
    const jest = [tool('jest/bin/jest.js'), '--runInBand', '--json', `--testRegex=${file}$`];
    // The other tests run meanwhile, so the usual five seconds are too few.
    const options = ['--testTimeout=300000', `--cacheDirectory=${join(scratch, 'jest-cache')}`];
    const { stdout } = await run(t.context.project, 'node', [...flags, ...jest, ...options]);
    t.like(JSON.parse(stdout), { success: true, numPassedTests: 4 });
  });
}

const NODE_TYPES = `--types node --typeRoots ${join(checkout, 'node_modules/@types')}`;
const TYPESCRIPT_SETTINGS = {
  "Node's types, and using": `--module nodenext --target es2022 ${NODE_TYPES} types.mts`,
  "Node's types and no DOM": `--module node16 --lib es2022 ${NODE_TYPES} mixed-types.mts`,
  'ES2020 alone, from CommonJS': '--module node16 --target es2020 --lib es2020 mixed-types.mts',
  "a bundler's resolution": '--module preserve --lib es2020,dom mixed-types.mts',
};
for (const [name, settings] of Object.entries(TYPESCRIPT_SETTINGS)) {
  test(`the types check without skipLibCheck, and refuse misuse: ${name}`, async (t) => {
    const flags = ['--noEmit', '--strict', ...settings.split(' ')];
    await t.notThrowsAsync(run(t.context.project, devTool('tsc'), flags));
  });
}

async function runBundle(project, output, flags) {
  const bundling = ['bundled.mjs', '--bundle', '--platform=node', `--outfile=${output}`];
  await run(project, devTool('esbuild'), [...bundling, ...flags]);
  return JSON.parse((await run(project, 'node', [output])).stdout);
}

test('a bundle that swallows the package is told to keep it external', async (t) => {
  const { project } = t.context;
  const asModule = await runBundle(project, 'out/whole.mjs', ['--format=esm']);
  const asCommonJs = await runBundle(project, 'out/whole.cjs', ['--format=cjs']);
  for (const { warnings } of [asModule, asCommonJs]) {
    const { message } = warnings.find(({ code }) => code === 'JS_FALLBACK');
    t.regex(message, /--external:care-rank/);
    t.notRegex(message, /compiler/);
  }
  t.is(asModule.read.code, 'PACKAGE_INCOMPLETE');
  t.regex(asModule.read.message, /--external:care-rank/);
});

test('a bundle that keeps the package external runs natively', async (t) => {
  const flags = ['--format=esm', '--external:care-rank'];
  const result = await runBundle(t.context.project, 'out/external.mjs', flags);
  t.like(result, { backend: 'native', read: { code: 'none' } });
});

test("Deno runs natively, and the decoder's worker ends quietly", async (t) => {
  const deno = tool('@deno/linux-x64-glibc/deno');
  const env = { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: join(scratch, 'deno-cache') };
  const { stdout, stderr } = await run(t.context.project, deno, ['run', '-A', 'parquet.mjs'], env);
  t.deepEqual(JSON.parse(stdout), { backend: 'native', comparisons: 30000 });
  t.is(stderr, '');
});
