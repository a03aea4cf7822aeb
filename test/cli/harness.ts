import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export function projectPath(name) {
  return fileURLToPath(new URL(`../../${name}`, import.meta.url));
}

export const EXAMPLE_COMPARISONS = projectPath('examples/simulated/comparisons.csv');
export const EXAMPLE_ITEMS = projectPath('examples/simulated/items.csv');
export const EXAMPLE = [
  'rank',
  EXAMPLE_COMPARISONS,
  '--items',
  EXAMPLE_ITEMS,
  '--covariates',
  'x1,x2,x3',
];

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function temporaryFile(t, name, lines) {
  const path = join(temporaryFolder(t), name);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

/** Starts the built command as a process of its own. */
export function spawnCommand(
  words,
  {
    main = projectPath('dist/cli/main.js'),
    node = [],
    program = process.execPath,
    ...options
  } = {},
) {
  const child = spawn(program, [...node, main, ...words], options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const finished = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));
  return { child, finished };
}
