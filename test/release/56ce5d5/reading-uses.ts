// Files that commit 56ce5d5 read, each through the library's options and the command's flags.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import writeXlsxFile from 'write-excel-file/node';
import { Dataset, fit } from '../../../lib/index.js';
import { flagsOf, json } from '../command-uses.js';
import { writeFile } from '../league.js';
import { fieldsOf } from '../library-uses.js';
import { fitted } from './tolerances.js';

const game = (white, black, result, date) =>
  `[White "${white}"]|[Black "${black}"]|[Result "${result}"]|[Date "${date}"]||1. e4 ${result}|`;
const timed = (...times) => `winner,loser,when|Ann,Bo,${times[0]}|Bo,Cy,${times[1]}`;
const WHEN = { time: 'when' };

/** `|` ends a line. Those with `options` also go through the command. */
const FILES = {
  matrix: { text: ',Ann,Bo,Cy|Ann,NA,7,2|Bo,3,NA,4|Cy,1,5,NA' },
  oneScore: { text: 'Team 1,FT,Team 2|Ann,4-1,Bo|Bo,2:2,Cy|Cy,0-1,Ann' },
  footballData: { text: 'HomeTeam,AwayTeam,FTHG,FTAG,FTR|Ann,Bo,2,0,H|Bo,Cy,1,1,D|Cy,Ann,0,3,A' },
  namesBesideIds: { text: 'winner_id,winner_name,loser_id,loser_name|1,Ann,2,Bo|2,Bo,3,Cy' },
  unplayed: { text: 'a,b,result|Ann,Bo,W|Bo,Cy,postponed|Bo,Cy,L|Ann,Cy,D' },
  wrapped: { text: '{"games":[{"winner":"Ann","loser":"Bo"},{"winner":"Bo","loser":"Cy"}]}' },
  entrants: {
    text: 'race,position,driver|M,1,Ann|M,T2,Bo|M,T2,Cy|M,DNF,Di|S,1,Di|S,2nd,Bo|S,3,Ann|S,DNS,Cy',
  },
  places: { text: 'rank1,rank2,rank3,count|Ann,Bo,Cy,3|Cy,Ann,Bo,1' },
  columnForEachItem: { text: 'Ann,Bo,Cy|2,1,3|1,2,3|3,1,2' },
  list: { text: 'ranking|Ann > Bo = Cy|Cy > Ann > Bo' },
  jsonLists: { text: '{"ranking":["Ann",["Bo","Cy"]]}|{"ranking":["Cy","Ann","Bo"]}' },
  bestWorst: { text: 'item1,item2,item3,best,worst|Ann,Bo,Cy,Bo,Ann|Ann,Bo,Di,Ann,Di' },
  isoTimes: { text: timed('2024-01-31T18:30:00+01:00', '2024/3/1'), columns: WHEN },
  namedMonths: { text: timed('Fri Aug 9 2019', '22-Sep-19 6:30 PM'), columns: WHEN },
  settledOrder: { text: timed('01/02/93', '14/08/93'), columns: WHEN },
  compactDates: { text: timed('20240131', '20240301'), columns: WHEN },
  epochSeconds: { text: timed('1706725800', '1716725800'), columns: WHEN },
  epochMilliseconds: { text: timed('1706725800000', '1716725800000'), columns: WHEN },
  seasons: { text: timed('2019/20', '2020/21'), columns: WHEN },
  dateOrder: {
    text: timed('01/02/2024', '03/04/2024'),
    columns: WHEN,
    options: { dateOrder: 'dmy' },
  },
  timeUnit: { text: timed('86400', '8640000'), columns: WHEN, options: { timeUnit: 's' } },
  points: { text: 'a,b,result|Ann,Bo,2|Bo,Cy,1|Cy,Ann,0', options: { outcomeCoding: 'points' } },
  namedScore: {
    text: 'p,q,end|Ann,Bo,3-1|Bo,Cy,0-2',
    columns: { a: 'p', b: 'q', score: 'end' },
    options: {},
  },
  nested: {
    text: '{"p":"Ann","q":"Bo","score":{"ft":[3,1]}}|{"p":"Bo","q":"Cy","score":{"ft":[1,1]}}',
    columns: { a: 'p', b: 'q', score: 'score.ft' },
  },
  noHeader: {
    text: 'Ann,Bo|Bo,Cy|Ann,Cy',
    columns: { winner: '@1', loser: '@2' },
    options: { header: false },
  },
  header: {
    text: 'up,down|Bo,Cy|Ann,Cy',
    columns: { winner: '@1', loser: '@2' },
    options: { header: true },
  },
  namedEntrants: {
    text: 'year,leg,who,came|1,1,Ann,1|1,1,Bo,2|1,1,Cy,3|1,1,Ann,4|2,1,Cy,1|2,1,Ann,2|2,1,Bo,3',
    columns: { event: ['year', 'leg'], item: 'who', place: 'came' },
    options: { repeatedEntrants: 'best' },
  },
  namedRanking: {
    text: 'x,y,z|1,2,3|3,1,2|1,3,2',
    columns: { ranking: ['x', 'y', 'z'] },
    options: { rankingCells: 'ids' },
  },
  namedUnplaced: {
    text: '{"front":["Ann","Bo"],"back":["Cy","Di"]}|{"front":["Cy"],"back":["Ann","Bo"]}',
    columns: { ranking: 'front', unplaced: 'back' },
    options: {},
  },
  namedChoices: {
    text: 'x,y,z,most,least|Ann,Bo,Cy,Bo,Ann|Ann,Bo,Di,Ann,Di',
    columns: { shown: ['x', 'y', 'z'], best: 'most', worst: 'least' },
    options: {},
  },
  pgn: {
    text: [
      game('Ann', 'Bo', '1-0', '1997.??.??'),
      game('Bo', 'Cy', '1/2-1/2', '1998.05.02'),
      game('Cy', 'Ann', '*', '1998.05.03'),
    ].join('|'),
    columns: { time: 'Date' },
    options: { format: 'pgn' },
  },
  preflib: {
    text: '# DATA TYPE: toi|# NUMBER ALTERNATIVES: 3|# ALTERNATIVE NAME 1: Ann|# ALTERNATIVE NAME 2: Bo|# ALTERNATIVE NAME 3: Cy|5: 1,{2,3}|2: 3,1,2|1: 2,1',
    options: { format: 'preflib' },
  },
};

function write(folder, name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  return writeFile(folder, name, `${text.replaceAll('|', '\n')}\n`);
}

/** A Dataset's content shows in a fit to it. */
async function contentOf(input) {
  const data = await Dataset.fromFiles(input);
  const times = data.timeKind && { drift: 0.3, period: 1 };
  const model = await fit(data, { pooled: true, spread: 1, ...times });
  return fitted({
    ...fieldsOf(data, 'ids comparisonCount rankingCount timeKind warnings'),
    labels: data.source.labels,
    scores: model.scores,
    lastPlayed: times && data.ids.map((id) => model.lastPlayed(id)),
  });
}

function boardOf(folder, line) {
  const times = line.includes('--time ') ? '--drift 0.3 --period 1' : '';
  const { leaderboard, time } = json(
    folder,
    `rank ${line} --pooled --spread 1 ${times} --all-items`,
  );
  const rows = leaderboard.map((row) => [row.id, fieldsOf(row, 'label score comparisons')]);
  return fitted({ rows: Object.fromEntries(rows), time });
}

function optionFlags({ header, format, ...options }) {
  const headerFlag = { true: '--header', false: '--no-header' }[header] ?? '';
  return `${headerFlag} ${flagsOf({ ...options, ...(format && { inputFormat: format }) })}`;
}

export const READING_USES = {
  async 'each layout and kind of time'(folder) {
    const answers = {};
    for (const [name, { text, columns, options }] of Object.entries(FILES)) {
      answers[name] = await contentOf({
        comparisons: write(folder, name, text),
        columns,
        ...options,
      });
    }
    return answers;
  },

  'the flags for reading'(folder) {
    const answers = {};
    for (const [name, { text, columns = {}, options }] of Object.entries(FILES)) {
      if (!options) continue;
      write(folder, name, text);
      answers[name] = boardOf(folder, `${name} ${flagsOf(columns)} ${optionFlags(options)}`);
    }
    return answers;
  },

  async 'several files, and a folder'(folder) {
    const files = [
      write(folder, 'all/season=2023/part.csv', 'winner,loser|Ann,Bo|Bo,Cy'),
      write(folder, 'all/season=2024/part.jsonl', '{"loser":"Ann","winner":"Cy"}'),
    ];
    write(folder, 'all/_SUCCESS', '');
    return {
      list: await contentOf({ comparisons: files }),
      folder: await contentOf({ comparisons: join(folder, 'all'), columns: { time: 'season' } }),
      command: boardOf(folder, 'all/season=2023 all/season=2024/part.jsonl'),
    };
  },

  async 'a workbook'(folder) {
    const date = (text) => ({ value: new Date(text), format: 'yyyy-mm-dd' });
    const sheets = {
      Old: [
        ['winner', 'loser'],
        ['y', 'x'],
      ],
      Games: [
        ['winner', 'loser', 'date'],
        ['x', 'y', date('2024-01-31')],
        ['y', 'z', date('2024-03-01')],
      ],
      People: [
        ['id', 'first', 'last'],
        ['x', 'Ann', 'Ash'],
        ['y', 'Bo', 'Bay'],
        ['z', 'Cy', 'Cox'],
      ],
    };
    const book = writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data })));
    const path = writeFile(folder, 'book.xlsx', await book.toBuffer());
    return {
      library: await contentOf({
        comparisons: path,
        sheet: 'Games',
        items: path,
        itemsSheet: 3,
        columns: { time: 'date', label: ['first', 'last'] },
      }),
      command: boardOf(
        folder,
        'book.xlsx --sheet 2 --items book.xlsx --items-sheet People --label first,last',
      ),
    };
  },
};
