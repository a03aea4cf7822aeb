import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';

export const linuxTest = process.platform === 'linux' ? test : test.skip;

// Node 20 itself can abort as a worker ends; docs/production.md has the cause.
const NODE_FLAGS = ['--expose-gc'];
if (process.version.startsWith('v20.')) NODE_FLAGS.push('--no-incremental-marking-task');

/**
 * Runs one of programs/, which use the built package, and returns the JSON that it prints. A crash
 * rejects, and so does a hang. `through` is a command to start Node with.
 */
export async function runProgram(name, args = [], { env = {}, through = [] } = {}) {
  const path = fileURLToPath(new URL(`programs/${name}.js`, import.meta.url));
  const [command, ...rest] = [...through, process.execPath, ...NODE_FLAGS, path, ...args];
  const options = { env: { ...process.env, ...env }, timeout: 120_000, killSignal: 'SIGKILL' };
  const { stdout } = await promisify(execFile)(command, rest, options);
  return JSON.parse(stdout);
}

/** Options for `runProgram` that cap its virtual memory. Threads and arenas each reserve some. */
export function cappedAt(kilobytes) {
  return {
    through: ['sh', '-c', `ulimit -v ${kilobytes} && exec "$@"`, 'sh'],
    env: { CARE_RANK_THREADS: '2', MALLOC_ARENA_MAX: '2' },
  };
}
