import test from 'ava';
import { csvLines } from '../../lib/report/csv.js';
import { jsonLines, proseLines, tableLines } from '../../lib/cli/output.js';
import { Terminal } from '../../lib/cli/terminal.js';
import { recorder } from './run.js';

test('columns align around wide characters and combining marks', (t) => {
  const columns = [
    { title: 'Item', cell: (row) => row[0], kind: 'label' },
    { title: 'N', cell: (row) => row[1] },
  ];
  const rows = [
    ['日本語', '1'],
    ['e\u0301', '200'],
    ['🙂', '30'],
  ];
  t.deepEqual(
    [...tableLines(columns, rows)],
    ['Item      N', '日本語    1', 'e\u0301       200', '🙂       30'],
  );
});

test('prose wraps to the width, with a hanging indent', (t) => {
  const lines = proseLines([{ headline: 'One two.', detail: 'Three four five six.' }], 14);
  t.deepEqual([...lines], ['One two. Three', '  four five', '  six.']);
});

test('CSV quotes what it must, defuses formulas and leaves numbers alone', async (t) => {
  const ids = ['a,"b"', '=1+1', '+1', '@SUM(A1)', '-2+3', ' =1', '\t=1', '-7', 'a\nb'];
  const lines = await csvLines(
    ['id', 'score'],
    ids.map((id) => ({ id, score: -1e-7 })),
  );
  const expected = ['"a,""b"""', `"'=1+1"`, `"'+1"`, `"'@SUM(A1)"`, `"'-2+3"`, `"' =1"`];
  expected.push('\\u0009=1', '-7', 'a\\u000ab');
  t.deepEqual([...lines], ['id,score', ...expected.map((id) => `${id},-1e-7`)]);
});

test('JSON spells out infinities, and keeps any id exact without a raw control character', (t) => {
  const id = '\u001b[2J\u009b\u202e\n\u2028';
  const text = jsonLines({ id, bounds: [-Infinity, Infinity] }).join('');
  t.deepEqual(JSON.parse(text), { id, bounds: ['-Infinity', 'Infinity'] });
  t.regex(text, /^[ -~]+$/);
});

test('the progress bar is drawn only on a terminal, fits it, and is wiped before other text', (t) => {
  const shown = (properties) => {
    const stderr = recorder(properties);
    const terminal = new Terminal(recorder(), stderr);
    terminal.onProgress({ stage: 'fitting the model', done: 1, total: 4 });
    terminal.note('done');
    return stderr.text;
  };
  process.env.TERM = 'xterm';
  t.is(shown({}), 'done\n');
  t.is(
    shown({ isTTY: true, columns: 38 }),
    `\r\u001b[K${'█'.repeat(6)}${'░'.repeat(18)}  25% fitting\r\u001b[Kdone\n`,
  );
});
