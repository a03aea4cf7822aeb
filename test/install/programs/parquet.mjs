// Large row groups go to a worker, which is ended after two idle seconds.
import { setTimeout } from 'node:timers/promises';
import { Dataset, fit } from 'care-rank';

const data = await Dataset.fromFiles({ comparisons: 'games.parquet' });
const { backend } = (await fit(data)).summary;
await setTimeout(2500);
console.log(JSON.stringify({ backend, comparisons: data.comparisonCount }));
