/* `rank` with no options, on every design, beside the better of `fit`'s two models. */
import { Dataset, fit, rank, type BoardRow } from '../../lib/index.js';
import { DESIGNS, LARGE_DESIGN, MIXED_DESIGN } from '../designs.js';
import { likelyHeld, meanOf, trueRanks } from '../measure.js';
import { prefixed, repeat, RUN, table } from '../runs.js';
import type { Findings, Measures, Settings, Tally } from '../runs.js';
import { fromDesign, FURTHER, MATCHMADE, withoutCovariates, type Experiment } from '../trials.js';
import type { Trial } from '../world.js';
import { SCHEDULES } from './schedules.js';

/** Of the usual number of runs. Each run averages over its items. */
const SHARE = 0.1;
/** `fit`'s widths vary little, so only the first runs measure them. */
const FIRST_RUNS = 10;
const COVERS = { ranks: 0.93, scores: 0.9 };
const PRIORS = ['field', 'opponents', 'mixture'];
const ALSO_BARE = /^(Leagues|Like skill|Thin|Elo, [26]0 rounds|Swiss)/;

function squaredCorrelation(rows: BoardRow[], scores: number[]): number {
  const [shown, truth] = [
    rows.map(({ score }) => score),
    rows.map(({ id }) => scores[Number(id)]),
  ].map((values) => {
    const mean = meanOf(values, (value) => value);
    return values.map((value) => value - mean);
  });
  const moment = (x: number[], y: number[]): number => meanOf(x, (value, k) => value * y[k]);
  return moment(shown, truth) ** 2 / moment(shown, shown) / moment(truth, truth);
}

async function measureFits(data: Dataset, scores: number[], seed: number): Promise<Measures> {
  const measures: Measures = {};
  for (const pooled of [false, true]) {
    using model = await fit(data, { pooled, ...RUN });
    const { rows } = await model.likelyRanks({ seed, ...RUN });
    Object.assign(measures, prefixed(pooled ? 'pooled' : 'sparse', likelyHeld(rows, scores)));
  }
  return measures;
}

async function measureOnce({ input, scores }: Trial, run: number): Promise<Measures> {
  using data = await Dataset.fromArrays(input, RUN);
  const { rows, prior, reliability = 0, warnings, model } = await rank(data, { seed: run, ...RUN });
  model.dispose();
  const origin = meanOf(rows, ({ score }) => score);
  const likely = rows.map(({ id, likelyLower, likelyUpper, scoreLower, scoreUpper }) => {
    return {
      id,
      rankLower: likelyLower,
      rankUpper: likelyUpper,
      lower: scoreLower - origin,
      upper: scoreUpper - origin,
    };
  });
  const ranks = trueRanks(scores);
  const isHeld = ({ id, rankLower, rankUpper }: BoardRow): boolean =>
    rankLower <= ranks[Number(id)] && ranks[Number(id)] <= rankUpper;
  return {
    ...likelyHeld(likely, scores),
    cautious: rows.every(isHeld),
    'cautious width': meanOf(rows, ({ rankLower, rankUpper }) => rankUpper - rankLower),
    error: meanOf(rows, (row) => Math.abs(row.rank - ranks[Number(row.id)])),
    reliability,
    truth: squaredCorrelation(rows, scores),
    warned: warnings.some(({ code }) => code === 'SETTLED_LADDER'),
    ...Object.fromEntries(PRIORS.map((name) => [name, name === prior])),
    ...(run <= FIRST_RUNS && (await measureFits(data, scores, run))),
  };
}

function held(tally: Tally, name: string, width: string, digits = 3): string {
  return `${tally.cell(name, digits)} (${tally.cell(width, (tally.mean(width) ?? 0) < 20 ? 1 : 0)})`;
}

/** The narrower of `fit`'s models that cover. */
function narrowestFit(tally: Tally): string {
  const widths = ['sparse', 'pooled']
    .filter((name) =>
      Object.entries(COVERS).every(
        ([kind, least]) => (tally.mean(`${name} ${kind}`) ?? 0) >= least,
      ),
    )
    .map((name) => tally.mean(`${name} width`) ?? Infinity);
  const least = Math.min(...widths);
  return widths.length === 0 ? 'Neither covers' : least.toFixed(least < 20 ? 1 : 0);
}

function rowOf(name: string, tally: Tally): (string | number)[] {
  const [prior] = PRIORS.toSorted((a, b) => tally.sum(b) - tally.sum(a));
  const warned = tally.sum('warned') > 0 ? `, warned ${tally.cell('warned', 2)}` : '';
  return [
    name,
    tally.runs.length,
    `${prior} ${tally.cell(prior, 2)}${warned}`,
    held(tally, 'ranks', 'width'),
    narrowestFit(tally),
    tally.withWidth('scores'),
    held(tally, 'cautious', 'cautious width', 2),
    tally.cell('error', 1),
    `${tally.cell('reliability', 2)}, ${tally.cell('truth', 2)}`,
  ];
}

export async function board({ runs }: Settings): Promise<Findings> {
  const usual = [...DESIGNS.map((design) => fromDesign(design)), ...FURTHER, ...MATCHMADE];
  const experiments = usual.flatMap((experiment): Experiment[] => {
    const { name, draw } = experiment;
    const bare: Experiment = {
      name: `${name}, no covariates`,
      draw: (random) => withoutCovariates(draw(random)),
    };
    return ALSO_BARE.test(name) ? [experiment, bare] : [experiment];
  });
  const large = [LARGE_DESIGN, MIXED_DESIGN].map((design) => fromDesign(design, 0.1));
  const rows = [];
  for (const { name, draw, share = 1 } of [...experiments, ...SCHEDULES, ...large]) {
    const count = Math.max(2, Math.ceil(SHARE * runs * share));
    rows.push(
      rowOf(
        name,
        await repeat(`board, ${name}`, count, (random, run) => measureOnce(draw(random), run)),
      ),
    );
  }
  const header = [
    'Design',
    'Runs',
    'Prior',
    'Likely ranks',
    "`fit`'s width",
    'Scores',
    'Cautious ranks',
  ];
  return { tables: { board: table([...header, 'Error', 'Reliability, true'], rows) } };
}
