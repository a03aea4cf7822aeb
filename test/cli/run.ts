import { Writable } from 'node:stream';
import { run } from '../../lib/cli/program.js';
import { Terminal } from '../../lib/cli/terminal.js';

export function recorder(properties = {}) {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: '' }, properties);
}

/** Runs a command line in this process, which is much quicker than starting one. */
export async function command(...words) {
  const stdout = recorder();
  const stderr = recorder();
  const status = await run(words.flat().map(String), new Terminal(stdout, stderr));
  return { status, stdout: stdout.text, stderr: stderr.text };
}

/** The standard output of a command that must succeed. */
export async function output(...words) {
  const { status, stdout, stderr } = await command(...words);
  if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
  return stdout;
}

export async function json(...words) {
  return JSON.parse(await output(...words, '--format', 'json'));
}

/** The command must fail with this status, one line of error that matches, and no results. */
export async function assertFails(t, words, status, message) {
  const result = await command(words);
  t.deepEqual([result.status, result.stdout], [status, ''], result.stderr);
  t.regex(result.stderr, message);
  t.notRegex(result.stderr, /^\s+at |This is a bug/m);
}
