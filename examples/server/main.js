import { Dataset, fit, Model } from 'care-rank';
import { Ratings } from './ratings.js';
import { createService } from './service.js';

const FRUIT = ['Apple', 'Banana', 'Cherry', 'Grape', 'Mango', 'Orange', 'Peach', 'Plum'];

async function fruitRatings(journal = 'fruit.votes.jsonl') {
  console.error(`No saved model was named, so the vote is on fruit. Votes are kept in ${journal}.`);
  const dataset = await Dataset.fromRows({
    items: FRUIT.map((id) => ({ id })),
    // A model needs one result to start from, and a tie favours neither side.
    comparisons: [{ a: FRUIT[0], b: FRUIT[1], outcome: 0.5 }],
  });
  // A few votes cannot tell how far apart the items are, so the spread is given at first.
  return Ratings.open(await fit(dataset, { pooled: true, spread: 1.5 }), journal);
}

async function savedRatings(path, journal = `${path}.votes.jsonl`) {
  console.error(`New results are kept in ${journal}.`);
  return Ratings.open(await Model.load(path), journal);
}

const { PORT = 8080, JOURNAL } = process.env;
const path = process.argv[2];
const ratings = await (path ? savedRatings(path, JOURNAL) : fruitRatings(JOURNAL));
const server = createService(ratings).listen(Number(PORT), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});

for (const name of ['SIGINT', 'SIGTERM']) {
  process.once(name, () => server.close(() => ratings.close()));
}
