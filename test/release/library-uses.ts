// Programs written against release 0.1.0. Each returns what it saw, for released.json.
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import {
  backendInfo,
  CareRankError,
  Dataset,
  fit,
  fitPath,
  Model,
  simulate,
} from '../../lib/index.js';
import {
  COVARIATES,
  csv,
  FULL_GAMES,
  GAMES,
  ITEMS,
  ITEMS_AND_IDLE,
  LAYOUTS,
  PLAIN_GAMES,
  writeFile,
} from './league.js';
import { DRAWS, exactly, shapeOf } from './match.js';

const LAMBDA = 25;
const NEW_ITEM = { size: 6, rich: true, kind: 'z' };
const FOUR = ['teamA', 'teamC', 'teamF', 'teamH'];

function league(more = {}) {
  return Dataset.fromRows({
    comparisons: PLAIN_GAMES,
    items: ITEMS,
    covariates: COVARIATES,
    ...more,
  });
}

async function leagueModel() {
  return fit(await league(), { lambda: LAMBDA });
}

/** By name, so that a field may become a getter. */
export function fieldsOf(object, names) {
  return Object.fromEntries(names.split(' ').map((name) => [name, object[name]]));
}

export function datasetFields(data) {
  const counts = 'comparisonCount pairCount clusterCount';
  return fieldsOf(data, `ids covariateNames contextNames ${counts} warnings`);
}

function modelFields(model) {
  const estimates = 'alpha support scores beta gamma';
  return fieldsOf(
    model,
    `ids ${estimates} covariateNames contextNames lambda tau summary warnings`,
  );
}

/** A Dataset's content shows in a fit to it. */
async function contentOf(data) {
  const model = await fit(data, { lambda: data.covariateNames.length ? LAMBDA : 0, tau: 0.001 });
  return { ...datasetFields(data), ...fieldsOf(model, 'scores beta gamma') };
}

export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return { isOurs: error instanceof CareRankError, ...fieldsOf(error, 'name code message') };
  }
  return 'no failure';
}

function savedModel(name) {
  return Buffer.from(readFileSync(new URL(name, import.meta.url), 'utf8'), 'base64');
}

function savedAnswers(model, newItem) {
  const [a, b] = model.ids;
  return exactly({
    ...modelFields(model),
    crossValidation: model.crossValidation,
    dataset: datasetFields(model.dataset),
    eachScore: model.ids.map((id) => model.score(id)),
    newScore: model.score(newItem),
    changedScore: model.score(a, newItem),
    probability: model.winProbability(a, b),
  });
}

const DATASET_USES = {
  async 'Dataset.fromRows'() {
    async function* stream() {
      yield* FULL_GAMES;
      yield { ...FULL_GAMES[0], b: FULL_GAMES[0].a };
    }
    const decided = [
      { winner: 1, loser: '007', count: 30 },
      { winner: '007', loser: 1, count: 10 },
    ];
    return {
      full: await contentOf(await league({ comparisons: stream() })),
      decided: await contentOf(await Dataset.fromRows({ comparisons: decided }, { threads: 1 })),
      mean: await contentOf(await league({ covariates: ['note', 'size'], missing: 'mean' })),
      drop: await contentOf(
        await league({ covariates: ['note', 'category(year)'], missing: 'drop' }),
      ),
      error: await failureOf(() => league({ covariates: ['note'], missing: 'error' })),
    };
  },

  async 'Dataset.fromArrays'() {
    const ids = ITEMS.map(({ id }) => id);
    const column = (name) => Float64Array.from(GAMES, (game) => game[name]);
    const side = (name) => Uint32Array.from(GAMES, (game) => ids.indexOf(game[name]));
    const sides = { a: side('a'), b: side('b') };
    const full = await Dataset.fromArrays({
      ids,
      ...sides,
      outcome: column('outcome'),
      count: column('count'),
      weight: column('weight'),
      cluster: GAMES.map(({ cluster }) => cluster),
      context: { names: ['rest'], values: column('rest') },
      covariates: {
        names: ['size', 'rich'],
        values: ITEMS.flatMap(({ size, rich }) => [size, Number(rich)]),
      },
    });
    const bare = await Dataset.fromArrays({ itemCount: 12, ...sides, borrow: true });
    return { full: await contentOf(full), bare: await contentOf(bare) };
  },

  async 'Dataset.fromFiles, in each layout'(folder) {
    const answers = {};
    for (const [name, { rows, columns }] of Object.entries(LAYOUTS)) {
      const comparisons = writeFile(folder, 'games.csv', csv(rows));
      answers[name] = await contentOf(await Dataset.fromFiles({ comparisons, columns }));
    }
    return answers;
  },

  async 'Dataset.fromFiles, by the usual names'(folder) {
    const files = [
      'winner,loser,count\nX,Y,3\nY,X,1',
      'winner_id,loser_id,weight\nX,Y,3\nY,X,1',
      'chosen,rejected,cluster\nX,Y,u\nX,Y,v\nY,X,v',
      'model_a,model_b,winner\nX,Y,model_a\nY,X,tie (bothbad)',
      'left,right,preferred\nY,X,right\nY,X,draw',
      'white,black,result\nX,Y,1-0\nY,X,1/2-1/2',
      'home,away,result\nY,X,A\nY,X,H\nX,Y,H\nX,Y,D',
      'home,away,home_goals,away_goals\nX,Y,4,0\nX,Y,1,1',
      'a,b,wins_a,wins_b,draws\nX,Y,5,1,2',
    ];
    const answers = {};
    for (const text of files) {
      const data = await Dataset.fromFiles({ comparisons: writeFile(folder, 'games.csv', text) });
      answers[text] = await contentOf(data);
    }
    return answers;
  },

  async 'Dataset.fromFiles, in each format'(folder) {
    const rows = PLAIN_GAMES.slice(0, 600);
    const columnData = ['a', 'b', 'outcome'].map((name) => ({
      name,
      data: rows.map((row) => row[name]),
      type: name === 'outcome' ? 'DOUBLE' : 'STRING',
    }));
    const contents = {
      csv: gzipSync(csv(rows)),
      tsv: csv(rows, '\t'),
      json: JSON.stringify(rows),
      jsonl: rows.map((row) => JSON.stringify(row)).join('\n'),
      parquet: new Uint8Array(parquetWriteBuffer({ columnData })),
    };
    const answers = {};
    for (const [format, content] of Object.entries(contents)) {
      const comparisons = pathToFileURL(writeFile(folder, 'games', content));
      answers[format] = await contentOf(await Dataset.fromFiles({ comparisons, format }));
    }
    return answers;
  },

  async 'Dataset.fromFiles, with every option'(folder) {
    const { rows, columns } = LAYOUTS['sides and an outcome'];
    const games = writeFile(folder, 'games.csv', csv(rows, ';').replaceAll('.', ','));
    const items = ITEMS.map(({ id, ...item }) => ({ key: id, ...item, name: `\xc6 ${id}` }));
    const data = await Dataset.fromFiles({
      comparisons: createReadStream(games),
      items: writeFile(folder, 'items.csv', Buffer.from(csv(items), 'latin1')),
      covariates: [...COVARIATES, 'note'],
      missing: 'mean',
      columns: { ...columns, id: 'key', label: 'name', neutral: 'abroad', weight: '' },
      context: ['rest'],
      homeAdvantage: true,
      encoding: 'windows-1251',
      decimal: ',',
    });
    return { ...(await contentOf(data)), ...fieldsOf(data.source, 'description labels') };
  },

  async 'dataset.append, and a warm start'() {
    const first = await fit(await league({ comparisons: PLAIN_GAMES.slice(0, 2000) }), {
      lambda: LAMBDA,
    });
    const data = await first.dataset.append({
      comparisons: [...PLAIN_GAMES.slice(2000), { a: 'new', b: 'teamA', outcome: 0.5 }],
      items: [{ id: 'new', ...NEW_ITEM }],
    });
    return modelFields(await fit(data, { lambda: first.lambda, tau: first.tau, warmStart: first }));
  },
};

const FIT_USES = {
  async 'fit and fitPath'() {
    const data = await league({ comparisons: FULL_GAMES });
    const fitted = async (options) => modelFields(await fit(data, options));
    const path = await fitPath(data, { lambdas: [40, Infinity, 80] });
    const stopped = await fit(data, { lambda: LAMBDA, maxIterations: 1 });
    return {
      native: await fitted({ lambda: 50, tolerance: 1e-8, backend: 'native', threads: 1 }),
      js: await fitted({ lambda: 50, tau: 0, backend: 'js' }),
      path: path.map(modelFields),
      defaultPathLength: (await fitPath(data)).length,
      stopped: { converged: stopped.summary.converged, warnings: stopped.warnings },
    };
  },

  async 'penalties chosen from the data'() {
    const data = await league();
    const chosen = await fit(data, { lambda: 'cv', seed: 3 });
    const theory = await fit(data, { lambda: 'theory' });
    const bare = await fit(await Dataset.fromRows({ comparisons: PLAIN_GAMES }));
    return {
      chosen: shapeOf({ ...modelFields(chosen), crossValidation: chosen.crossValidation }),
      findsBoth: [chosen, theory].map(
        ({ support }) => support.includes('teamC') && support.includes('teamH'),
      ),
      bare: { lambda: bare.lambda, crossValidation: shapeOf(bare.crossValidation) },
    };
  },

  async predictions() {
    const model = await fit(await league({ comparisons: FULL_GAMES }), { lambda: 50 });
    return [
      model.score('teamC'),
      model.score('teamC', { size: 2 }),
      model.score(NEW_ITEM),
      model.winProbability('teamA', 'teamB'),
      model.winProbability('teamB', NEW_ITEM, { home: 1, rest: -1 }),
    ];
  },

  async estimates() {
    const model = await leagueModel();
    const clustered = await fit(await league({ comparisons: FULL_GAMES }), { lambda: 50 });
    return {
      intrinsicScores: await model.intrinsicScores({ level: 0.8 }),
      robust: await clustered.coefficients({ variance: 'robust' }),
      model: await clustered.coefficients({ variance: 'model' }),
      residualTest: await model.goodnessOfFit({ variance: 'residual', draws: DRAWS, seed: 2 }),
      modelTest: await model.goodnessOfFit({ variance: 'model', draws: DRAWS, level: 0.8 }),
      refit: await model.refit({ solver: 'dense' }),
    };
  },

  async 'differences and ranks'() {
    const model = await leagueModel();
    const answers = {};
    for (const method of ['debiased', 'refit', 'full']) {
      const options = { method, draws: DRAWS };
      answers[method] = {
        compare: await model.compare('teamC', 'teamF', { method }),
        differences: await model.differenceIntervals({ ...options, items: ['teamA'], among: FOUR }),
        ranks: await model.rankIntervals(options),
        test: await model.testTopK('teamA', 2, options),
        screen: await model.screenTopK(1, { ...options, among: FOUR }),
        standings: await model.standings({ ...options, top: 4 }),
      };
    }
    return answers;
  },

  async 'the options of differences and ranks'() {
    const model = await leagueModel();
    const options = { method: 'full', draws: DRAWS };
    const ranks = (more) => model.rankIntervals({ ...options, items: FOUR, ...more });
    return {
      marginal: await ranks({ simultaneous: false, level: 0.8 }),
      lowerOnly: await ranks({ sides: 'lower', seed: 5 }),
      iterative: await ranks({ solver: 'iterative', sides: 'both' }),
      changed: await ranks({ method: 'debiased', covariates: { teamA: { size: 400 } } }),
      among: await model.testTopK('teamA', 3, { ...options, among: FOUR }),
      board: await model.leaderboard({ ...options, among: FOUR, top: 3, simultaneous: false }),
      automatic: shapeOf(await model.standings({ method: 'auto', solver: 'auto' })),
      byDefault: shapeOf(await model.leaderboard()),
    };
  },
};

const OTHER_USES = {
  // Only differences are pinned, since such an item may or may not move the origin of the scores.
  async 'an item that was never compared'() {
    const model = await fit(await league({ items: ITEMS_AND_IDLE }), { lambda: LAMBDA });
    const everyone = await model.leaderboard({ among: model.ids, method: 'full', draws: DRAWS });
    return {
      lead: model.score('idle') - model.score('teamA'),
      intrinsic: (await model.intrinsicScores()).at(-1),
      ranked: (await model.leaderboard()).length,
      everyone: everyone.map((row) => fieldsOf(row, 'id rank comparisons rankLower rankUpper')),
    };
  },

  async 'saving and freeing'(folder) {
    const model = await leagueModel();
    const path = join(folder, 'model.care');
    await model.save(path);
    const loaded = modelFields(await Model.load(path));
    const copy = Model.fromBytes(model.toBytes());
    const copied = modelFields(copy);
    const data = await league();
    model.dispose();
    copy[Symbol.dispose]();
    data.dispose();
    const uses = [() => model.score('teamA'), () => copy.leaderboard(), () => fit(data)];
    return { loaded, copied, disposed: await Promise.all(uses.map(failureOf)) };
  },

  async 'a saved model with every kind of data'() {
    const model = Model.fromBytes(savedModel('../store/version-1.base64'));
    return savedAnswers(model, { size: 3, wild: true, kind: 'y' });
  },

  async 'a saved model with a rare covariate and items never compared'() {
    const model = Model.fromBytes(savedModel('rare-covariate.base64'));
    return savedAnswers(model, { size: 0.5, rare: 1 });
  },

  async 'signals, progress and failures'(folder) {
    const data = await league();
    const reports = [];
    await fit(data, { onProgress: (progress) => reports.push(progress), backend: 'auto' });
    const model = await leagueModel();
    const failures = [
      () => fit(data, { signal: AbortSignal.abort() }),
      () => fit(data, { lamda: 1 }),
      () => fit(data, { lambda: -1 }),
      () => model.score('nobody'),
      () => Model.load(join(folder, 'absent')),
      () => Dataset.fromFiles({ comparisons: join(folder, 'absent') }),
      () => Dataset.fromRows({ comparisons: [] }),
    ];
    return { progress: shapeOf(reports), failures: await Promise.all(failures.map(failureOf)) };
  },

  async 'simulate and backendInfo'() {
    const simulated = async (options) => {
      const { dataset, truth, input } = await simulate({ items: 6, ...options });
      return exactly({ dataset: datasetFields(dataset), truth, input });
    };
    return {
      uniform: await simulated({ covariates: 2, nonZero: 1, comparisons: 12, seed: 4 }),
      zipf: await simulated({ graph: 'zipf', comparisons: 12 }),
      matchmaking: await simulated({ graph: 'matchmaking', comparisons: 12, covariates: 0 }),
      edges: await simulated({ edgeProbability: 0.5, repeats: 2 }),
      info: shapeOf(backendInfo()),
    };
  },
};

export const LIBRARY_USES = { ...DATASET_USES, ...FIT_USES, ...OTHER_USES };
