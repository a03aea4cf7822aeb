import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { EXAMPLE, projectPath, spawnCommand, temporaryFolder } from './harness.js';

/** A copy of the built package without the native addon, and without some dependencies. */
function installWithout(t, dependencies) {
  const folder = temporaryFolder(t);
  for (const name of ['dist', 'package.json'])
    cpSync(projectPath(name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(projectPath('node_modules'))) {
    if (dependencies.includes(name)) continue;
    symlinkSync(projectPath(`node_modules/${name}`), join(folder, 'node_modules', name));
  }
  return { main: join(folder, 'dist/cli/main.js') };
}

test('comparisons can come gzipped through standard input', async (t) => {
  const { child, finished } = spawnCommand(['rank', '-', '--format', 'csv']);
  child.stdin.end(gzipSync('winner,loser\nB,A\nB,A\nA,B\n'));
  const { status, stdout } = await finished;
  t.is(status, 0);
  t.regex(stdout, /^rank,id,.*\n1,B,.*\n2,A,.*\n$/);
});

test('a reader that closes the pipe ends the command quietly', async (t) => {
  const { child, finished } = spawnCommand(['simulate', '--comparisons', '300000']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  t.like(await finished, { status: 0, stderr: '' });
});

test('files are written even if nobody reads the results or the notes', async (t) => {
  const report = join(temporaryFolder(t), 'report.html');
  const { child, finished } = spawnCommand([...EXAMPLE, '--report', report]);
  child.stdout.destroy();
  child.stderr.destroy();
  t.is((await finished).status, 0);
  t.true(readFileSync(report, 'utf8').endsWith('</html>\n'));
});

test('Ctrl-C ends a long run with no results and no report', async (t) => {
  const report = join(temporaryFolder(t), 'report.html');
  const { child, finished } = spawnCommand([...EXAMPLE, '--draws', '1000000', '--report', report]);
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  t.like(await finished, { signal: 'SIGINT', stdout: '' });
  t.false(existsSync(report));
});

test('the exit status tells bad data from bad usage', async (t) => {
  const runs = [['rank', 'absent.csv'], ['rank']].map((words) => spawnCommand(words).finished);
  t.deepEqual(
    (await Promise.all(runs)).map(({ status }) => status),
    [1, 2],
  );
});

test('without the addon it warns once, and a plain run loads no plotting or Parquet code', async (t) => {
  const install = installWithout(t, [
    '@observablehq',
    'linkedom',
    'hyparquet',
    'hyparquet-compressors',
  ]);
  const { status, stdout, stderr } = await spawnCommand(EXAMPLE, install).finished;
  t.is(status, 0, stderr);
  t.is(stderr.match(/JS_FALLBACK/g).length, 1);
  t.regex(stdout, /JavaScript back end/);
});
