import type { AddressInfo } from 'node:net';
import type { Command } from 'commander';
import { Model } from '../../index.js';
import type { Content } from '../../serve/items.js';
import { counted } from '../../support/errors.js';
import {
  addExamples,
  addFileFormFlags,
  addRunFlags,
  list,
  usageError,
  wholeNumber,
} from '../flags.js';
import { addItemsFlags, type ItemsFlags, readItems } from '../items.js';
import type { Terminal } from '../terminal.js';

interface ServeFlags extends ItemsFlags {
  db?: string;
  journal?: string;
  judges?: string[];
  dated?: boolean;
  host: string;
  port: number;
  rate: number;
}

async function serve(
  path: string | undefined,
  flags: ServeFlags,
  terminal: Terminal,
): Promise<void> {
  const { host, port, rate, threads, backend, dated: isDated } = flags;
  const { db = `${path ?? flags.items ?? 'care-rank'}.votes.db` } = flags;
  const journal = flags.journal ?? (path && `${path}.votes.jsonl`);
  if (path && isDated)
    throw usageError('--dated is for a start without a model: a model has times or not.');
  const server = await import('../../serve/index.js');
  const access = { token: process.env.CARE_RANK_TOKEN || undefined, rate };
  server.checkAccess(host, access);
  const model = path === undefined ? undefined : await Model.load(path);
  const items = (await readItems(flags, terminal)) ?? new Map<string, Content>();
  await server.checkPictures(items);

  const onError = (error: Error): void => terminal.note(`error: ${error.message}`);
  const options = { threads, backend, onError };
  const league = await server.League.open(await server.Store.open(db), {
    model,
    items,
    isDated,
    options,
  });
  const app = await server.createApp(league, access);
  try {
    const taken = journal ? await server.takeInJournal(journal, league) : 0;
    if (taken > 0) terminal.note(`Took in ${counted(taken, 'result')} from ${journal}.`);
    const links = (flags.judges ?? []).map((name) => [name, server.linkOf(league, name)]);
    await app.listen({ host, port }).catch(({ message }: Error) => {
      throw usageError(`Cannot listen: ${message}. Choose another --port or --host.`);
    });
    const stopped = new Promise((resolve) =>
      process.once('SIGINT', resolve).once('SIGTERM', resolve),
    );
    const name = host.includes(':') ? `[${host}]` : host;
    const origin = `http://${name}:${(app.server.address() as AddressInfo).port}`;
    await terminal.print([origin, ...links.map(([judge, link]) => `${origin}${link}  ${judge}`)]);
    terminal.note(
      `Results are kept in ${db}. The board is at /report, and the routes at /openapi.json.`,
    );
    await stopped;
  } finally {
    await app.close();
  }
}

export function addServeCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('serve')
    .description('keep ratings live behind HTTP, with a board and a judging page')
    .argument('[model]', 'a file from rank --save; without one, it starts with no results')
    .option('--db <file>', 'where results are kept (default: beside the model or the items)')
    .option('--port <n>', 'the port; 0 picks a free one', wholeNumber(0, 65535), 8080)
    .option('--host <name>', 'any but loopback needs CARE_RANK_TOKEN', '127.0.0.1')
    .option('--rate <n>', 'the most requests a second from one address', wholeNumber(1), 2000)
    .option('--judges <list>', 'print a link of their own for each of these names', list)
    .option('--dated', 'without a model: date the results, so that scores may drift')
    .option('--journal <file>', "an earlier example server's journal, to take in once")
    .action((path: string | undefined, flags: ServeFlags) => serve(path, flags, terminal));
  addItemsFlags(command, 'the items, with a text or a picture column to show to judges');
  addExamples(addRunFlags(addFileFormFlags(command)), [
    'care-rank serve games.care',
    'care-rank serve --items photos/items.csv --judges Ann,Bo,Cy',
    `curl 127.0.0.1:8080/results -d '{ "winner": "Ann", "loser": "Bo" }'`,
  ]);
}
