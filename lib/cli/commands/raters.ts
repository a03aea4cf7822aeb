import { flaggedFinding, RATER_TERMS, raterColumns } from '../../report/raters.js';
import { wholeNumber } from '../flags.js';
import { FORMAT, type Subcommand } from '../job.js';
import { tableLines } from '../output.js';
import { openModel } from '../saved.js';

const FIELDS = ['id', 'votes', 'care', 'careLower', 'careUpper', 'sideBias', 'influence', 'flags'];

export const raters: Subcommand<{ flagged?: boolean; top?: number }> = {
  description: 'show how each rater votes, and flag the odd ones',
  operands: { '<model>': 'a file from rank --rater --save' },
  flags: {
    'Output:': {
      '--flagged': 'only raters with a flag',
      '--top <n>': ['only those with the most votes', wholeNumber(1)],
      ...FORMAT,
    },
  },
  examples: [
    'care-rank raters votes.care --flagged',
    'care-rank raters votes.care --format csv > raters.csv',
  ],
  async run([path], job) {
    const { model } = await openModel(path, job);
    const all = await model.raters(job.run);
    job.terminal.warn(model.warnings.filter(({ code }) => code === 'DOMINANT_RATER'));
    const shown = all.filter(({ flags }) => !job.flagged || flags.length > 0).slice(0, job.top);
    const rows = shown.map((rater) => ({ ...rater, flags: rater.flags.join(' ') }));
    const blocks = [tableLines(raterColumns(all), shown), [flaggedFinding(all), RATER_TERMS]];
    return { rows, fields: FIELDS, document: { raters: shown }, blocks };
  },
};
