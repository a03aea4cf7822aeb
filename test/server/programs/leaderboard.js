// The main job, at a size where matrix products take large buffers from the stack.
import { fit, simulate } from 'care-rank';

const { dataset } = await simulate({ items: 100, covariates: 10, comparisons: 5000, seed: 1 });
const lengths = [];
for (const lambda of [0, 3]) {
  const model = await fit(dataset, { lambda, backend: 'native' });
  lengths.push((await model.leaderboard({ backend: 'native' })).length);
}
console.log(JSON.stringify(lengths));
