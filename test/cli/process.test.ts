import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import {
  EXAMPLE,
  EXAMPLE_COMPARISONS,
  projectPath,
  spawnCommand,
  temporaryFile,
  temporaryFolder,
} from './harness.js';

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
  const { child, finished } = spawnCommand(['simulate', '--comparisons', '50000']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  t.like(await finished, { status: 0, stderr: '' });
});

test('files are written even if nobody reads the results or the notes', async (t) => {
  const report = join(temporaryFolder(t), 'report.html');
  const { child, finished } = spawnCommand(['rank', EXAMPLE_COMPARISONS, '--report', report]);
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

test('without the addon it warns once, and a plain run loads no plotting or Parquet code', async (t) => {
  const install = installWithout(t, [
    '@observablehq',
    'linkedom',
    'hyparquet',
    'hyparquet-compressors',
  ]);
  const { status, stdout, stderr } = await spawnCommand(
    ['rank', temporaryFile(t, 'games.csv', ['winner,loser', 'A,B'])],
    install,
  ).finished;
  t.is(status, 0, stderr);
  t.is(stderr.match(/JS_FALLBACK/g).length, 1);
  t.regex(stdout, /JavaScript back end/);
});

const BINARY = 'build/Release/care_rank.node';

/** For the build command, which gets a stand-in for node-gyp. */
function copyOfPackage(t) {
  const root = temporaryFolder(t);
  for (const name of ['dist', 'package.json', 'binding.gyp'])
    cpSync(projectPath(name), join(root, name), { recursive: true });
  mkdirSync(join(root, 'native'));
  symlinkSync(projectPath('node_modules'), join(root, 'node_modules'), 'junction');
  cpSync(projectPath(BINARY), join(root, `prebuilds/${process.platform}-${process.arch}/a.node`));
  return root;
}

/** Runs `build --force`, whose compiler makes a copy of the file `made`. */
function build(t, root, made) {
  const gyp = temporaryFile(t, 'gyp.js', [
    `require('node:fs').cpSync(${JSON.stringify(made)}, '${BINARY}');`,
  ]);
  const env = { ...process.env, npm_config_node_gyp: gyp };
  return spawnCommand(['build', '--force'], { main: join(root, 'dist/cli/main.js'), env }).finished;
}

test('a binary that does not load neither hides nor replaces one that does', async (t) => {
  const root = copyOfPackage(t);
  const broken = join(temporaryFolder(t), 'broken.node');
  writeFileSync(broken, 'not a binary');
  const before = readdirSync(root);

  const failed = await build(t, root, broken);
  t.is(failed.status, 1);
  t.regex(failed.stderr, /does not load.*\[BUILD_FAILED\]/);
  t.deepEqual(readdirSync(root), before);

  t.is((await build(t, root, projectPath(BINARY))).status, 0);
  t.is((await build(t, root, broken)).status, 1);
  t.true(readFileSync(join(root, BINARY)).equals(readFileSync(projectPath(BINARY))));
});
