import test from 'ava';
import { runProgram } from './child.js';

test('a short call ends while long jobs still hold every thread', async (t) => {
  t.deepEqual(await runProgram('overtake', [], { env: { CARE_RANK_THREADS: '2' } }), {
    endedEarly: 0,
    codes: ['ABORT_ERR', 'ABORT_ERR'],
  });
});
