import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';

const root = fileURLToPath(new URL('..', import.meta.url));
const readme = readFileSync(join(root, 'README.md'), 'utf8');

function blocks(language) {
  return [...readme.matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs'))].map((m) => m[1]);
}

/** Runs Node in a folder that has the examples and the built package, and returns what it prints. */
async function node(t, args) {
  const cwd = mkdtempSync(join(tmpdir(), 'care-rank-readme-'));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  cpSync(join(root, 'examples/simulated'), join(cwd, 'examples/simulated'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/care-rank'), 'junction');
  return { cwd, ...(await promisify(execFile)(process.execPath, args, { cwd })) };
}

test('the example prints ten ranks and a probability', async (t) => {
  const [program, ...others] = blocks('js');
  t.deepEqual(others, []);
  const { stdout, stderr } = await node(t, ['--input-type=module', '-e', program]);
  t.is(stderr, '');
  t.is(stdout.match(/'item\d+'/g).length, 10);
  t.regex(stdout, /rankLower.*rankUpper/);
  t.regex(stdout, /\n0\.\d+\n$/);
});

test('the command prints ten ranks and writes the report', async (t) => {
  const line = blocks('sh').find((block) => block.startsWith('care-rank '));
  const words = line.replaceAll('\\\n', '').trim().split(/\s+/).slice(1);
  const { stdout, cwd } = await node(t, [join(root, 'dist/cli/main.js'), ...words]);
  t.is(stdout.match(/^ +\d+ +item\d+/gm).length, 10);
  t.regex(readFileSync(join(cwd, 'report.html'), 'utf8'), /Leaderboard/);
});
