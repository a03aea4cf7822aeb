// The data behind released.json. Changing a value here changes what the release would have answered.
import { ITEMS, uniforms } from '../league.js';

export const IDS = ITEMS.map(({ id }) => id);
export const DAY = 86_400_000;
const START = Date.UTC(2020, 0, 1);
const DAYS = 4 * 365;

/** Half of the items improve over the four years, and half decline. */
function strength(item, day) {
  const trend = (item % 2 === 0 ? 1 : -1) * (day / DAYS - 0.5);
  return 0.6 * Math.log(ITEMS[item].size) + 0.5 * ((item % 5) - 2) + 1.5 * trend;
}

/** Events of `size` entrants, in order of time, finishing as the Plackett–Luce model says. */
function events(count, size, seed) {
  const next = uniforms(seed);
  const gumbel = () => -Math.log(-Math.log(next()));
  return Array.from({ length: count }, (_, event) => {
    const day = Math.floor((event * DAYS) / count);
    // The last item retires after the first year.
    const left = [...IDS.keys()].slice(0, day < 365 ? undefined : -1);
    const entrants = Array.from(
      { length: size },
      () => left.splice(Math.floor(next() * left.length), 1)[0],
    );
    const finish = entrants
      .map((item) => ({ id: IDS[item], form: strength(item, day) + gumbel() }))
      .sort((first, second) => second.form - first.form);
    return {
      entrants: entrants.map((item) => IDS[item]),
      ranking: finish.map(({ id }) => id),
      date: new Date(START + day * DAY).toISOString().slice(0, 10),
    };
  });
}

export const MATCHES = events(3000, 2, 77).map(({ entrants: [a, b], ranking, date }, k) => ({
  a,
  b,
  outcome: k % 20 === 0 ? 0.5 : Number(ranking[0] === a),
  date,
  season: Number(date.slice(0, 4)),
}));

export const RACES = events(600, 4, 78).map(({ ranking, date }) => ({ ranking, date }));

/** Rankings in every form that a row may take. */
export const MIXED_RACES = RACES.map(({ ranking, date }, k) => {
  const [first, second, ...rest] = ranking;
  const forms = [
    { ranking, count: 2 },
    { ranking: [first, [second, rest[0]], rest[1]] },
    { ranking: [first, second], unplaced: rest },
    { winner: first, unplaced: [second, ...rest] },
    { winner: first, loser: second },
  ];
  return { ...forms[k % forms.length], date };
});
