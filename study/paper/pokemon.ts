/* The parts of the study that need the Pokémon data. */
import { analyse, fighters, readData } from '../../examples/pokemon/analysis.js';
import type { Design } from '../designs.js';
import { fitArrays, table, type Findings, type Settings } from '../runs.js';
import type { Meeting } from '../world.js';

/** The paper's Table 2, by λ: the statistic, the critical value and the size of the support. */
const PRINTED_TESTS: Record<number, string[]> = {
  10: ['11.01', '3.86', '505'],
  20: ['9.57', '4.37', '277'],
  30: ['9.29', '4.50', '86'],
  40: ['9.42', '4.65', '4'],
  50: ['9.46', '4.55', '0'],
};

/** The paper's Table 3, by id: the rank intervals in one and two stages. */
const PRINTED_RANKS: Record<string, string[]> = {
  20: ['3–19', '7–10'],
  230: ['4–23', '19–19'],
  280: ['6–23', '20–21'],
  330: ['2–17', '13–13'],
  340: ['10–28', '12–12'],
  350: ['18–28', '26–26'],
  410: ['10–28', '23–25'],
};

/** The real pairings, with the scores that the real results give as the truth. */
export async function pokemonDesign(folder: string): Promise<Design> {
  const { pokemon, combats } = await readData(folder);
  const items = fighters(pokemon, combats);
  const indexes = Object.fromEntries(items.map(({ id }, index) => [id, index]));
  const meetings = combats.map(({ winner, loser }): Meeting => [
    indexes[winner],
    indexes[loser],
    1,
  ]);
  const covariates = {
    names: ['attack', 'hp', 'mega'],
    values: items.flatMap(({ Attack, HP, Mega }) => [Math.log(Attack), Math.log(HP), Number(Mega)]),
  };
  const a = meetings.map(([winner]) => winner);
  const b = meetings.map(([, loser]) => loser);
  using model = await fitArrays(
    { itemCount: items.length, a, b, covariates },
    { lambda: Infinity },
  );
  const free = (await model.rankIntervals({ method: 'full' })).rows.map(({ score }) => score);
  const explained = [...model.scores];
  return {
    name: 'Pokémon',
    draw: (_, intrinsic) => ({
      covariates,
      meetings,
      isMixed: true,
      scores: intrinsic ? free : explained,
    }),
  };
}

export async function pokemon({ data }: Settings): Promise<Findings> {
  if (data === undefined) return { tables: {} };
  const { tests, ranks } = await analyse(data);
  const testRows = tests.map(({ lambda, statistic, criticalValue, support }) => [
    lambda,
    ...[statistic.toFixed(2), criticalValue.toFixed(2), support].flatMap((ours, k) => [
      ours,
      PRINTED_TESTS[lambda][k],
    ]),
  ]);
  const rankRows = ranks
    .filter(({ id }) => id in PRINTED_RANKS)
    .map(({ id, name, debiased, refit, full }) => [
      `${id} ${name}`,
      ...[debiased, refit].flatMap((ours, k) => [ours.join('–'), PRINTED_RANKS[id][k]]),
      full.join('–'),
    ]);
  return {
    tables: {
      'pokemon-tests': table(
        ['λ', 'Statistic', 'Paper', 'Critical value', 'Paper', 'Support', 'Paper'],
        testRows,
      ),
      'pokemon-ranks': table(
        ['Mega form', 'debiased', 'Paper', 'refit', 'Paper', 'full'],
        rankRows,
      ),
    },
  };
}
