import { fit, Model, simulate } from 'care-rank';
import { Ratings } from './ratings.js';
import { createService } from './service.js';

async function firstModel(path) {
  if (path) return Model.load(path);
  console.error('No saved model was named, so the data are simulated.');
  const { dataset } = await simulate({ items: 100, comparisons: 5000 });
  return fit(dataset);
}

const ratings = new Ratings(await firstModel(process.argv[2]));
const server = createService(ratings).listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});

for (const name of ['SIGINT', 'SIGTERM']) {
  process.once(name, () => server.close(() => ratings.close()));
}
