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
let output = '';
ava.stdout.setEncoding('utf8').on('data', (text) => {
  process.stdout.write(text);
  output += text;
});
const [status] = await once(ava, 'close');

const lines = stripVTControlCharacters(output).split('\n');
const count = (mark) => lines.filter((line) => mark.test(line)).length;
const [passed, skipped] = [count(/^ {2}[✔√] /), count(/^ {2}- \[skip\]/)];
// A crash or a time-out fails the run without failing any one test.
const failed = Math.max(count(/^ {2}. \[fail\]/), status === 0 ? 0 : 1);
console.log(`\n${passed} passed, ${failed} failed, ${skipped} skipped`);
process.exitCode = status ?? 1;
