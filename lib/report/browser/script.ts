// The page's script is the source text of these modules' exports, so each must be a top-level
// function that uses nothing but its fellows and the DOM. Name no inner function either: some
// compilers wrap those in a helper that the page lacks.
import * as chart from './chart.js';
import * as history from './history.js';
import * as leaderboard from './leaderboard.js';

export const SCRIPT = [
  ...[leaderboard, chart, history].flatMap((module): unknown[] => Object.values(module)),
  `${leaderboard.startLeaderboard.name}(document);`,
  `${history.startHistory.name}(document);`,
].join('\n');
