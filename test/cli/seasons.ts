import { temporaryFile } from './harness.js';

/** Each team's score in a year from 2000 to 2019, or undefined if it did not play then. */
export const TEAMS = {
  Rising: (year) => -1.5 + (3 * (year - 2000)) / 19,
  Falling: (year) => 1.5 - (3 * (year - 2000)) / 19,
  Good: () => 0.5,
  Poor: () => -0.5,
  Gone: (year) => (year < 2006 ? 2.5 : undefined),
  Late: (year) => (year >= 2015 ? 0 : undefined),
};

/** Every pair meets 60 times a year, and wins just as often as its scores say. */
export function seasonsFile(t, ...moreLines) {
  const lines = ['a,b,wins_a,wins_b,date,season'];
  for (let year = 2000; year < 2020; year++) {
    const playing = Object.keys(TEAMS).filter((team) => TEAMS[team](year) !== undefined);
    for (const [i, a] of playing.entries()) {
      for (const b of playing.slice(0, i)) {
        const wins = Math.round(60 / (1 + Math.exp(TEAMS[b](year) - TEAMS[a](year))));
        lines.push(`${a},${b},${wins},${60 - wins},${year}-06-01,${year}`);
      }
    }
  }
  return temporaryFile(t, 'seasons.csv', [...lines, ...moreLines]);
}
