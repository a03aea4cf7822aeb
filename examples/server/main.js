// `care-rank serve` for a saved model, or without one for a vote on fruit.
import { fileURLToPath } from 'node:url';

const [model] = process.argv.splice(2);
const { PORT = '8080', JOURNAL = `${model ?? 'fruit'}.votes.jsonl` } = process.env;
const start = model ? [model] : ['--items', fileURLToPath(new URL('fruit.csv', import.meta.url))];
const files = ['--journal', JOURNAL, '--db', `${JOURNAL.replace(/\.jsonl$/, '')}.db`];

process.argv.push('serve', ...start, ...files, '--port', PORT);
await import('../../dist/cli/main.js');
