// The page's script is the source text of these modules' exports, so each must be a top-level
// function that uses nothing but its fellows, Plot and the DOM. Name no inner function either: some
// compilers wrap those in a helper that the page lacks.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as history from './history.js';
import * as leaderboard from './leaderboard.js';

/** Plot's own build for browsers, after that of D3, which it needs. */
function plotSources(): string[] {
  const plot = createRequire(import.meta.url).resolve('@observablehq/plot');
  const d3 = createRequire(plot).resolve('d3');
  const paths = [join(d3, '../../dist/d3.min.js'), join(plot, '../../dist/plot.umd.min.js')];
  return paths.map((path) => readFileSync(path, 'utf8'));
}

export function scriptOf({ hasChart }: { hasChart: boolean }): string {
  const board = [...Object.values(leaderboard), 'startLeaderboard(document);'];
  if (!hasChart) return board.join('\n');
  return [...board, ...plotSources(), ...Object.values(history), 'startHistory(document);'].join(
    '\n',
  );
}
