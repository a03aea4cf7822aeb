// The main job, at sizes where matrix products take their buffers from the stack.
import { fit, simulate } from 'care-rank';

const lengths = [];
for (const items of [100, 400]) {
  const { dataset } = await simulate({ items, covariates: 10, comparisons: 100 * items, seed: 1 });
  const model = await fit(dataset, { backend: 'native' });
  const board = await model.leaderboard({ backend: 'native' });
  lengths.push(board.length);
}
console.log(JSON.stringify(lengths));
