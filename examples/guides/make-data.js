// Writes the made-up files that the guides in docs/guides use, into the current folder.
import { writeFileSync } from 'node:fs';

let state = 1;

/** Park and Miller's generator, so that the files are the same everywhere. */
function uniform() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const below = (count) => Math.floor(uniform() * count);
const listOf = (length, entry) => Array.from({ length }, (_, index) => entry(index));
const wins = (margin) => uniform() < 1 / (1 + Math.exp(-margin));
const dayOf = (year, day) => new Date(Date.UTC(year, 0, 1 + day)).toISOString().slice(0, 10);

function twoOf(count) {
  const a = below(count);
  return [a, (a + 1 + below(count - 1)) % count];
}

/** Refuses to replace a file, which may hold real results. */
function write(name, header, rows) {
  writeFileSync(name, [header, ...rows].join('\n') + '\n', { flag: 'wx' });
  console.log(`Wrote ${name}`);
}

/** Twelve models, three kinds of prompt and forty raters, of whom the first two vote at random. */
function votes() {
  const kinds = ['chat', 'coding', 'maths'];
  const strengths = listOf(12, (model) => kinds.map(() => 1 - model / 6 + 0.4 * normal()));
  return listOf(8000, () => {
    const [[a, b], kind, rater] = [twoOf(12), below(3), below(40)];
    const margin = rater < 2 ? 0 : 1.5 * (strengths[a][kind] - strengths[b][kind]);
    const side = wins(margin) ? 'model_a' : 'model_b';
    const winner = uniform() < 0.1 ? 'tie' : side;
    return [`model-${a + 1}`, `model-${b + 1}`, winner, kinds[kind], `rater-${rater + 1}`];
  });
}

/** Two against two for half a year, among players of like rating. */
function games() {
  const players = listOf(80, (k) => ({ id: `player-${k + 1}`, skill: normal(), rating: 0 }));
  return listOf(180, (day) => {
    const queue = players
      .filter(() => uniform() < 0.6)
      .map((player) => ({ player, key: player.rating + 0.3 * normal() }))
      .sort((x, y) => x.key - y.key)
      .map(({ player }) => player);
    return listOf(queue.length >> 2, (game) => {
      const [a, b, c, d] = queue.slice(4 * game);
      const order = wins(a.skill + d.skill - b.skill - c.skill) ? [a, d, b, c] : [b, c, a, d];
      order.forEach((player, place) => {
        player.rating += place < 2 ? 0.05 : -0.05;
        player.skill += 0.02 * normal();
      });
      return [dayOf(2026, day), ...order.map(({ id }) => id)];
    });
  }).flat();
}

function goals(mean) {
  let count = 0;
  for (let rest = uniform(); rest > Math.exp(-mean); rest *= uniform()) count++;
  return count;
}

/** Sixteen clubs for six years, with eight matches a week. */
function matches() {
  const clubs = listOf(16, () => 0.3 * normal());
  return listOf(6 * 52, (week) => {
    clubs.forEach((strength, club) => clubs.fill(strength + 0.02 * normal(), club, club + 1));
    return listOf(8, () => {
      const [home, away] = twoOf(16);
      const lead = clubs[home] - clubs[away] + 0.15;
      const scores = [lead, -lead].map((own) => goals(1.3 * Math.exp(own / 2)));
      return [dayOf(2020, 7 * week), `club-${home + 1}`, `club-${away + 1}`, ...scores];
    });
  }).flat();
}

const quality = listOf(20, () => 1.5 * normal());
const entries = listOf(20, (k) => [`entry-${k + 1}`, `The text of entry ${k + 1}.`]);
const judgements = listOf(300, (row) => {
  const [a, b] = twoOf(20);
  const order = wins(quality[a] - quality[b]) ? [a, b] : [b, a];
  return [...order.map((entry) => entries[entry][0]), ['Ann', 'Bo', 'Cy'][row % 3]];
});

write('votes.csv', 'model_a,model_b,winner,kind,rater', votes());
write('games.csv', 'date,winner1,winner2,loser1,loser2', games());
write('matches.csv', 'date,home_team,away_team,home_score,away_score', matches());
write('entries.csv', 'id,text', entries);
write('judgements.csv', 'winner,loser,rater', judgements);
