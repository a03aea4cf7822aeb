/* The Pokémon analysis of Fan, Hou and Yu (arXiv:2407.08814), on Kaggle's Pokémon challenge data. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Dataset, fit, fitPath } from 'care-rank';
import Papa from 'papaparse';

const HELD_OUT = 28;
/** The Mega forms that the paper shows. It does not name the other 21. */
const SHOWN = ['20', '230', '280', '330', '340', '350', '410'];

const COVARIATES = ['log(Attack)', 'log(HP)', 'Mega'];

export interface Pokemon {
  id: string;
  name: string;
  Attack: number;
  HP: number;
  Mega: boolean;
}

export interface Combat {
  winner: string;
  loser: string;
}

export interface Analysis {
  tests: { lambda: number; statistic: number; criticalValue: number; support: number }[];
  /** Rank intervals among the held-out Mega forms, by each method. */
  ranks: { id: string; name: string; debiased: number[]; refit: number[]; full: number[] }[];
}

async function readCsv(path: string): Promise<Record<string, string>[]> {
  const text = await readFile(path, 'utf8');
  return Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;
}

export async function readData(folder: string): Promise<{ pokemon: Pokemon[]; combats: Combat[] }> {
  const pokemon = (await readCsv(join(folder, 'pokemon.csv'))).map((row) => ({
    id: row['#'],
    name: row.Name,
    Attack: Number(row.Attack),
    HP: Number(row.HP),
    Mega: row.Name.startsWith('Mega '),
  }));
  const combats = (await readCsv(join(folder, 'combats.csv'))).map((row) => ({
    winner: row.Winner,
    loser: row.Winner === row.First_pokemon ? row.Second_pokemon : row.First_pokemon,
  }));
  return { pokemon, combats };
}

export function fighters(pokemon: Pokemon[], combats: Combat[]): Pokemon[] {
  const fought = new Set(combats.flatMap(({ winner, loser }) => [winner, loser]));
  return pokemon.filter(({ id }) => fought.has(id));
}

/** A Mega form follows its base form in the table. */
const baseOf = (id: string): string => String(Number(id) - 1);

/** The paper's seven, and others evenly spread over those whose base form has fought. */
function chooseMegas(pokemon: Pokemon[], combats: Combat[]): Pokemon[] {
  const bases = new Set(fighters(pokemon, combats).flatMap(({ id, Mega }) => (Mega ? [] : id)));
  const megas = pokemon.filter(({ id, Mega }) => Mega && bases.has(baseOf(id)));
  const others = megas.filter(({ id }) => !SHOWN.includes(id));
  const wanted = HELD_OUT - (megas.length - others.length);
  const left = others.filter((_, k) => (k * wanted) % others.length >= wanted);
  return megas.filter((mega) => !left.includes(mega));
}

export async function analyse(folder: string): Promise<Analysis> {
  const { pokemon, combats } = await readData(folder);
  const megas = chooseMegas(pokemon, combats);
  const hidden = new Set(megas.map(({ id }) => id));
  const comparisons = combats.filter(
    ({ winner, loser }) => !hidden.has(winner) && !hidden.has(loser),
  );
  const items = fighters(pokemon, comparisons);
  const data = await Dataset.fromRows({ comparisons, items, covariates: COVARIATES });

  // Do the covariates alone explain who wins?
  const tests: Analysis['tests'] = [];
  for (const model of await fitPath(data, { lambdas: [10, 20, 30, 40, 50] })) {
    const { statistic, criticalValue } = await model.goodnessOfFit();
    tests.push({ lambda: model.lambda, statistic, criticalValue, support: model.support.length });
  }

  // A Mega form keeps its base form's intrinsic score, so rank the base forms at new covariates.
  const model = await fit(data, { lambda: 30 });
  const covariates = Object.fromEntries(
    megas.map(({ id, Attack, HP, Mega }) => [baseOf(id), { Attack, HP, Mega }]),
  );
  const among = megas.map(({ id }) => baseOf(id));
  const [debiased, refit, full] = await Promise.all(
    (['debiased', 'refit', 'full'] as const).map(async (method) => {
      const { rows } = await model.rankIntervals({ method, among, covariates });
      return rows.map(({ lower, upper }) => [lower, upper]);
    }),
  );
  const ranks = megas.map(({ id, name }, k) => ({
    id,
    name,
    debiased: debiased[k],
    refit: refit[k],
    full: full[k],
  }));
  return { tests, ranks };
}
