import test from 'ava';
import { recordsOf, refuses } from '../data/inspect.js';
import { load } from './files.js';

test('matches the names along the top of a matrix in any order and case', async (t) => {
  const data = await load('team,CY,BO,ANN\nAnn,1,3,\nBo,2,,2\nCy,,0,4');
  t.deepEqual(recordsOf(data), { 'Ann Bo': [5, 3, 3], 'Ann Cy': [5, 1, 1], 'Bo Cy': [2, 2, 2] });
  t.deepEqual(recordsOf(await load(',p,P\nP,3,\np,,1')), { 'P p': [4, 3, 3] });
});

test('leaves a column of remarks out of a matrix, and says so', async (t) => {
  for (const content of [',P,Q,Notes\nP,,3,on form\nQ,1,,', ',Notes,P,Q\nP,,,3\nQ,new,1,']) {
    const data = await load(content);
    t.deepEqual(recordsOf(data), { 'P Q': [4, 3, 3] });
    t.regex(data.source.description.join(), /"Notes" has no row/);
  }
});

test('does not take a column of numbers, or a mistyped count, for remarks', async (t) => {
  await refuses(t, load(',P,Q,Points\nP,,3,6\nQ,1,,2'), 'INVALID_FILE', '"Points"', 'remove');
  await refuses(t, load(',P,Q\nP,,three\nQ,1,'), 'INVALID_VALUE', 'column "Q"');
});
