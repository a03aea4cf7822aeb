/* Coverage and width of every method, and the size of the goodness-of-fit test. */
import { CareRankError, fit, type Model } from '../../lib/index.js';
import type { Random } from '../../lib/simulate/random.js';
import { DESIGNS, LARGE_DESIGN, MIXED_DESIGN, type Design } from '../designs.js';
import { holds, simultaneous, single } from '../measure.js';
import { pokemonDesign } from './pokemon.js';
import { fitArrays, prefixed, repeat, RUN, table, Tally } from '../runs.js';
import type { Findings, Measures, Settings } from '../runs.js';
import { play, type World } from '../world.js';

const METHODS = ['debiased', 'refit', 'full'];
/** The larger designs get these shares of the runs. */
const SHARES = { pokemon: 0.2, large: 0.1, mixed: 0.5 };
const LARGE = [LARGE_DESIGN.name, MIXED_DESIGN.name];

async function designsFor({ runs, data }: Settings): Promise<[Design, number][]> {
  const designs = DESIGNS.map((design): [Design, number] => [design, runs]);
  if (data !== undefined)
    designs.push([await pokemonDesign(data), Math.ceil(SHARES.pokemon * runs)]);
  return [
    ...designs,
    [LARGE_DESIGN, Math.ceil(SHARES.large * runs)],
    [MIXED_DESIGN, Math.ceil(SHARES.mixed * runs)],
  ];
}

/** At the λ that aims at the right support. Measures nothing where the refit is refused. */
async function refitted(model: Model, world: World, seed: number): Promise<Measures> {
  using sparser = await fit(model.dataset, { lambda: 'theory', ...RUN });
  try {
    return await simultaneous(sparser, world, { method: 'refit', seed });
  } catch (error) {
    if (error instanceof CareRankError && error.code === 'SUPPORT_TOO_LARGE') return {};
    throw error;
  }
}

async function coverOnce(design: Design, random: Random, seed: number): Promise<Measures> {
  const world = design.draw(random, 1);
  using model = await fitArrays(play(world, random));
  const chosen = await single(model, world.scores, random);
  const full = await simultaneous(model, world, { method: 'full', seed });
  // On the large designs only the defaults are measured.
  const isSmall = !LARGE.includes(design.name);
  const debiased =
    isSmall || chosen.debiased
      ? await simultaneous(model, world, { method: 'debiased', seed })
      : {};
  const [beta] = await model.coefficients(RUN);
  return {
    ...chosen,
    ...(chosen.debiased ? debiased : full),
    ...(world.beta && { beta: holds(beta, world.beta[0]) }),
    ...prefixed('full', full),
    ...prefixed('debiased', debiased),
    ...prefixed('refit', isSmall ? await refitted(model, world, seed) : {}),
  };
}

/** Whether the test rejects although every α is 0. */
async function testOnce(design: Design, random: Random, seed: number): Promise<Measures> {
  using model = await fitArrays(play(design.draw(random, 0), random));
  return {
    residual: (await model.goodnessOfFit({ seed, ...RUN })).reject,
    model: (await model.goodnessOfFit({ variance: 'model', seed, ...RUN })).reject,
  };
}

function defaultsTable(tallies: [string, Tally][]): string {
  return table(
    [
      'Design',
      'Runs',
      'All ranks',
      'All differences',
      'One difference',
      'β₁',
      'Width',
      'Chose debiased',
      'False rejections',
    ],
    tallies.map(([name, tally]) => [
      name,
      tally.runs.length,
      ...['ranks', 'differences', 'single', 'beta'].map((measure) => tally.cell(measure)),
      tally.cell('width', 0),
      tally.cell('debiased', 2),
      `${tally.cell('residual')} / ${tally.cell('model')}`,
    ]),
  );
}

function methodsTable(tallies: [string, Tally][]): string {
  const cell = (tally: Tally, method: string): string =>
    tally.values(`${method} width`).length === 0
      ? '–'
      : `${tally.cell(`${method} differences`)} / ${tally.cell(`${method} ranks`)} / ${tally.cell(`${method} width`, 0)}`;
  return table(
    ['Design', ...METHODS, 'Runs with a refit'],
    tallies
      .filter(([name]) => !LARGE.includes(name))
      .map(([name, tally]) => [
        name,
        ...METHODS.map((method) => cell(tally, method)),
        tally.values('refit width').length,
      ]),
  );
}

export async function coverage(settings: Settings): Promise<Findings> {
  const tallies: [string, Tally][] = [];
  for (const [design, runs] of await designsFor(settings)) {
    const { name } = design;
    const covers = await repeat(`coverage, ${name}`, runs, (...run) => coverOnce(design, ...run));
    const tests = await repeat(`size, ${name}`, runs, (...run) => testOnce(design, ...run));
    tallies.push([name, new Tally(covers.runs.map((own, k) => ({ ...own, ...tests.runs[k] })))]);
  }
  return { tables: { defaults: defaultsTable(tallies), methods: methodsTable(tallies) } };
}
