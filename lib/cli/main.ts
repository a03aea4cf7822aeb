#!/usr/bin/env node
import { unwritable } from './paths.js';
import { reportFailure, run } from './program.js';
import { Terminal } from './terminal.js';

// SIGINT has no handler on purpose: the default ends the process at once, whatever it is doing.

const terminal = new Terminal(process.stdout, process.stderr);

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(0);
  process.exit(reportFailure(unwritable('standard output', error), terminal));
});
// With nowhere to show notes, the results are still wanted.
process.stderr.on('error', () => {});

// In place of Node's own printer, which would show JS_FALLBACK a second time.
process.removeAllListeners('warning');
process.on('warning', ({ code, name, message }: NodeJS.ErrnoException) => {
  terminal.warn([{ code: code ?? name, message }]);
});

process.exitCode = await run(process.argv.slice(2), terminal);
