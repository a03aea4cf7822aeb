// Runs ava, then sums up in one plain line for whatever reads the log.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { root } from './tools.js';

const ava = spawn(
  process.execPath,
  [join(root, 'node_modules/ava/entrypoints/cli.mjs'), ...process.argv.slice(2)],
  {
    cwd: root,
    stdio: ['inherit', 'pipe', 'inherit'],
  },
);
let tail = '';
ava.stdout.setEncoding('utf8').on('data', (text) => {
  process.stdout.write(text);
  tail = (tail + text).slice(-2000);
});
const [status] = await once(ava, 'close');

const count = (outcome) =>
  Number(new RegExp(`(\\d+) tests? ${outcome}`).exec(stripVTControlCharacters(tail))?.[1] ?? 0);
// A crash or a time-out fails the run without failing any one test.
const failed = Math.max(count('failed'), status === 0 ? 0 : 1);
console.log(`\n${count('passed')} passed, ${failed} failed, ${count('skipped')} skipped`);
process.exitCode = status ?? 1;
