/* Elo, Glicko-2 and OpenSkill, each with a home advantage, behind one interface. */
import { createRequire } from 'node:module';
import { predictWin, rate, type Rating } from 'openskill';
import { logistic } from '../world.js';

export interface Match {
  year: number;
  /** January is 0. */
  month: number;
  home: string;
  away: string;
  /** 1, or 0 at a neutral venue. */
  isHome: number;
  /** The home side's result: 1, ½ or 0. */
  outcome: number;
}

export interface Rater {
  /** Takes one year's matches, in order. */
  learn(matches: Match[]): void;
  /** The home side's expected result. */
  predict(match: Match): number;
}

/** All are positive, so that a search can scale them. */
export type Parameters = Record<string, number>;

export interface RatingSystem {
  name: string;
  start: Parameters;
  create(parameters: Parameters): Rater;
}

/** The part of the glicko2 package that is used here. It comes without types. */
interface GlickoPlayer {
  getRating(): number;
  getRd(): number;
  addResult(opponent: GlickoPlayer, outcome: number): void;
  predict(opponent: GlickoPlayer): number;
}
interface Glicko {
  makePlayer(rating?: number, deviation?: number): GlickoPlayer;
  removePlayers(): void;
  cleanPreviousMatches(): void;
  calculatePlayersRatings(): void;
}
const { Glicko2 } = createRequire(import.meta.url)('glicko2') as {
  Glicko2: new (settings?: Parameters) => Glicko;
};

const elo: RatingSystem = {
  name: 'Elo',
  start: { step: 0.2, home: 0.5 },
  create({ step, home }) {
    const ratings = new Map<string, number>();
    const ratingOf = (team: string): number => ratings.get(team) ?? 0;
    const predict = (match: Match): number =>
      logistic(ratingOf(match.home) - ratingOf(match.away) + home * match.isHome);
    return {
      predict,
      learn(matches) {
        for (const match of matches) {
          const change = step * (match.outcome - predict(match));
          ratings.set(match.home, ratingOf(match.home) + change);
          ratings.set(match.away, ratingOf(match.away) - change);
        }
      },
    };
  },
};

/** A rating period is a month. */
const glicko: RatingSystem = {
  name: 'glicko2',
  start: { rd: 350, vol: 0.06, tau: 0.5, home: 90 },
  create({ home, ...settings }) {
    const league = new Glicko2(settings);
    const standIns = new Glicko2(settings);
    const players = new Map<string, GlickoPlayer>();
    function playerOf(team: string): GlickoPlayer {
      const player = players.get(team) ?? league.makePlayer();
      players.set(team, player);
      return player;
    }
    // The package knows no venue, so each side meets a copy of the other, moved by the advantage.
    function moved(team: string, shift: number): GlickoPlayer {
      const player = players.get(team) ?? standIns.makePlayer();
      return standIns.makePlayer(player.getRating() + shift, player.getRd());
    }
    return {
      predict: (match) => moved(match.home, home * match.isHome).predict(moved(match.away, 0)),
      learn(matches) {
        for (let month = 0; month < 12; month++) {
          league.cleanPreviousMatches();
          standIns.removePlayers();
          for (const match of matches.filter((each) => each.month === month)) {
            const advantage = home * match.isHome;
            playerOf(match.home).addResult(moved(match.away, -advantage), match.outcome);
            playerOf(match.away).addResult(moved(match.home, advantage), 1 - match.outcome);
          }
          league.calculatePlayersRatings();
        }
      },
    };
  },
};

/** The default model. It updates on a logistic scale but predicts on a normal one, with a β of its own. */
const openSkill: RatingSystem = {
  name: 'openskill',
  start: { sigma: 25 / 3, tau: 0.4, home: 3, predictionBeta: 7 },
  create({ sigma, tau, home, predictionBeta }) {
    const ratings = new Map<string, Rating>();
    const ratingOf = (team: string): Rating => ratings.get(team) ?? { mu: 0, sigma };
    const moved = (rating: Rating, shift: number): Rating => ({ ...rating, mu: rating.mu + shift });
    const sidesOf = (match: Match): Rating[][] => [
      [moved(ratingOf(match.home), home * match.isHome)],
      [ratingOf(match.away)],
    ];
    return {
      predict: (match) => predictWin(sidesOf(match), { beta: predictionBeta })[0],
      learn(matches) {
        for (const match of matches) {
          const score = [match.outcome, 1 - match.outcome];
          const [[host], [guest]] = rate(sidesOf(match), { score, tau });
          ratings.set(match.home, moved(host, -home * match.isHome));
          ratings.set(match.away, guest);
        }
      },
    };
  },
};

export const RATING_SYSTEMS = [elo, glicko, openSkill];
