import * as library from '../../index.js';
import * as words from '../../report/backtest.js';
import { type Flags, valuesOf } from '../flags.js';
import { INPUT, type InputJob, readDataset } from '../input.js';
import { FORMAT, MODEL, period, SEED, type Subcommand } from '../job.js';
import { tableLines } from '../output.js';
import { checkOutputs, writeReport } from '../paths.js';

type BacktestJob = InputJob & library.BacktestOptions & { report?: string; title?: string };

const SCHEDULE: Flags = {
  '--from <time>': 'the first time to forecast (default: the last fifth of the results)',
  '--every <length>': [
    'how often to fit again, written like --period (default: ten times)',
    period,
  ],
  '--no-leave-out': 'do not also try leaving out each part of the model, which is slower',
  ...SEED,
};

export const backtest: Subcommand<BacktestJob> = {
  description: 'test the forecasts on later results, and see which flags help',
  operands: { '<comparisons...>': 'files or folders, as for rank' },
  flags: {
    'Backtest:': SCHEDULE,
    ...INPUT,
    'Fit:': MODEL,
    'Output:': {
      ...FORMAT,
      '--report <file.html>': 'write a page with a calibration plot, which works offline',
      '--title <text>': "the report's heading",
    },
  },
  common: [
    'time',
    'from',
    'every',
    'no-leave-out',
    'home-advantage',
    'margins',
    'format',
    'report',
  ],
  examples: [
    'care-rank backtest matches.csv --time date --home-advantage --margins',
    'care-rank backtest matches.csv --time date --from 2015 --every year --report test.html',
  ],
  async run(comparisons, job) {
    const { terminal, report, title = 'Backtest' } = job;
    checkOutputs({ '--report': report }, [...comparisons, job.items]);
    const dataset = await readDataset(comparisons, job);
    const options = { ...valuesOf(job, { ...SCHEDULE, ...MODEL }), ...job.run };
    const result = await library.backtest(dataset, options);
    terminal.warn(result.warnings);
    const told = { ...result, warnings: terminal.warnings };
    await writeReport(report, terminal, ({ renderBacktest }) => renderBacktest(told, title));
    const rows = words.contestantsOf(result);
    const notes = [{ headline: words.describeSchedule(result) }, ...words.backtestFindings(result)];
    return { rows, document: result, blocks: [tableLines(words.BACKTEST_COLUMNS, rows), notes] };
  },
};
