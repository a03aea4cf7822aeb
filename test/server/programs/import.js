// Lists the packages that each step loads, by either kind of import.
import { createRequire } from 'node:module';
import { Session } from 'node:inspector';

const scripts = [];
const session = new Session();
session.connect();
session.on('Debugger.scriptParsed', ({ params }) => scripts.push(params.url));
session.post('Debugger.enable');

function loaded() {
  const paths = [...scripts, ...Object.keys(createRequire(import.meta.url).cache)];
  const names = paths.map(
    (path) => /(?:node_modules[/\\]|dist.(?=io|cli|report))([^/\\]+)/.exec(path)?.[1],
  );
  return [...new Set(names.filter(Boolean))].sort();
}

const { Dataset } = await import('care-rank');
const steps = { imported: loaded() };
const { modelOf, report } = await import('./work.js');
await (await modelOf(30, 2000)).leaderboard();
steps.ranked = loaded();
async function* file() {
  yield 'winner,loser\nA,B\n';
}
await Dataset.fromFiles({ comparisons: file() });
report({ ...steps, read: loaded() });
