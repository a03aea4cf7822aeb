import type { AddressInfo } from 'node:net';
import { Model } from '../../index.js';
import { counted } from '../../support/errors.js';
import { list, refuseIf, usageError, wholeNumber } from '../flags.js';
import type { FileJob } from '../input.js';
import { readContents } from '../items-file.js';
import { FILE_FORM, ITEM_COLUMNS, type Subcommand } from '../job.js';

interface ServeJob extends FileJob {
  db?: string;
  journal?: string;
  judges?: string[];
  dated?: boolean;
  host: string;
  port: number;
  rate: number;
}

async function run([path]: (string | undefined)[], job: ServeJob): Promise<void> {
  const { terminal, host, port, rate, dated: isDated, judges = [] } = job;
  const { db = `${path ?? job.items ?? 'care-rank'}.votes.db` } = job;
  const { journal = path && `${path}.votes.jsonl` } = job;
  refuseIf(path && isDated, '--dated is for a start without a model: a model has times or not.');
  const server = await import('../../serve/index.js');
  const access = { token: process.env.CARE_RANK_TOKEN || undefined, rate };
  server.checkAccess(host, access);
  const model = path === undefined ? undefined : await Model.load(path);
  const items = job.items === undefined ? new Map() : await readContents(job.items, job);
  await server.checkPictures(items);

  const onError = (error: Error): void => terminal.note(`error: ${error.message}`);
  const options = { threads: job.run.threads, backend: job.run.backend, onError };
  const league = await server.League.open(db, { model, items, isDated, options });
  const app = await server.createApp(league, access);
  try {
    const taken = journal ? await league.takeInJournal(journal) : 0;
    if (taken > 0) terminal.note(`Took in ${counted(taken, 'result')} from ${journal}.`);
    const links = judges.map((name) => `${server.linkOf(league, name)}  ${name}`);
    await app.listen({ host, port }).catch(({ message }: Error) => {
      throw usageError(`Cannot listen: ${message}. Choose another --port or --host.`);
    });
    const stopped = new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
    const name = host.includes(':') ? `[${host}]` : host;
    const origin = `http://${name}:${(app.server.address() as AddressInfo).port}`;
    await terminal.print([origin, ...links.map((link) => origin + link)]);
    terminal.note(
      `Results are kept in ${db}. See /report for the board, /openapi.json for routes.`,
    );
    await stopped;
  } finally {
    await app.close();
  }
}

export const serve: Subcommand<ServeJob> = {
  description: 'keep ratings live behind HTTP, with a board and a judging page',
  operands: { '[model]': 'a file from rank --save; without one, it starts with no results' },
  flags: {
    'Options:': {
      '--db <file>': 'where results are kept (default: beside the model or the items)',
      '--port <n>': ['the port; 0 picks a free one', wholeNumber(0, 65535), 8080],
      '--host <name>': ['any but loopback needs CARE_RANK_TOKEN', String, '127.0.0.1'],
      '--rate <n>': ['the most requests a second from one address', wholeNumber(1), 2000],
      '--judges <list>': ['print a link of their own for each of these names', list],
      '--dated': 'without a model: date the results, so that scores may drift',
      '--journal <file>': "an earlier example server's journal, to take in once",
    },
    'Items:': { '--items <file>': 'with a text or picture column for judges', ...ITEM_COLUMNS },
    'File form (found unless given):': FILE_FORM,
  },
  examples: [
    'care-rank serve games.care',
    'care-rank serve --items photos/items.csv --judges Ann,Bo,Cy',
    `curl 127.0.0.1:8080/results -d '{ "winner": "Ann", "loser": "Bo" }'`,
  ],
  run,
};
