/* The server under a steady load on loopback, from a model of the ladder log, while it refits. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Dataset, rank } from '../../dist/index.js';
import { ladderArrays } from '../ladder/log.js';
import type { Section } from '../ratios.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const CLIENTS = 8;

export function serving({ players = 100_000, games = 1_000_000, seconds = 40 } = {}): Section {
  return async (bench) => {
    const { itemCount, a, b, outcome } = ladderArrays({ players, games: 2 * games });
    const [first, second, results] = [a, b, outcome].map((column) => column.subarray(0, games));
    const data = await Dataset.fromArrays({ itemCount, a: first, b: second, outcome: results });
    const path = join(bench.root, 'ladder.care');
    await (await rank(data, { likely: false, top: 1 })).model.save(path);

    const words = [MAIN, 'serve', path, '--port', '0', '--rate', '1000000'];
    const server = spawn(process.execPath, words, { stdio: ['ignore', 'pipe', 'inherit'] });
    const agent = new Agent({ keepAlive: true });
    try {
      const origin = String((await once(server.stdout, 'data'))[0]).trim();
      const ask = (route: string, body?: object, headers = {}): Promise<unknown> =>
        new Promise((resolve, reject) => {
          request(origin + route, { method: body ? 'POST' : 'GET', agent, headers }, (reply) => {
            if (Number(reply.statusCode) < 300) resolve(json(reply));
            else reject(new Error(`${route} answered ${reply.statusCode}.`));
          })
            .on('error', reject)
            .end(JSON.stringify(body));
        });

      const waits: number[] = [];
      const models = new Set<number>();
      const end = performance.now() + 1000 * seconds;
      let next = games;
      const isOn = (): boolean => performance.now() < end && next < a.length;
      const play = async (): Promise<void> => {
        while (isOn()) {
          const game = next++;
          const start = performance.now();
          const result = { a: a[game], b: b[game], outcome: outcome[game] };
          await ask('/results', result, { 'idempotency-key': String(game) });
          waits.push(performance.now() - start);
        }
      };
      const watch = async (): Promise<void> => {
        for (; isOn(); await sleep(100))
          models.add(((await ask('/status')) as { comparisons: number }).comparisons);
      };
      await Promise.all([watch(), ...Array.from({ length: CLIENTS }, play)]);
      const rate = waits.length / (seconds + (performance.now() - end) / 1000);
      waits.sort((one, other) => one - other);
      const waitAt = (share: number): number => waits[Math.floor(share * (waits.length - 1))];
      const name = `Server, ${CLIENTS} clients, from ${games.toLocaleString('en-US')} games`;
      return [
        { name: `${name}: results a second, each on the disk`, value: rate, unit: '' },
        { name: `${name}: refits meanwhile`, value: models.size - 1, unit: '', atLeast: 1 },
        { name: `${name}: median reply`, value: waitAt(0.5), unit: ' ms' },
        { name: `${name}: slowest reply in 1,000`, value: waitAt(0.999), unit: ' ms' },
        { name: `${name}: slowest reply`, value: waitAt(1), unit: ' ms' },
      ];
    } finally {
      agent.destroy();
      server.kill('SIGKILL');
    }
  };
}
