const { Dataset, fit } = require('care-rank');

async function main() {
  const data = await Dataset.fromRows({
    comparisons: [
      { winner: 'A', loser: 'B', count: 7 },
      { winner: 'B', loser: 'A', count: 3 },
    ],
  });
  const model = await fit(data, { lambda: 0, tau: 0 });
  const sameModule = (await import('care-rank')).Dataset === Dataset;
  console.log(JSON.stringify({ probability: model.winProbability('A', 'B'), sameModule }));
}

main();
