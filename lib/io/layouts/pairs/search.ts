import { columnsWithKey, findPairs, type Markers, SIDE_MARKERS } from '../../column-names.js';
import type { Cells } from '../../table.js';
import type { Role, Roles, With } from '../roles.js';
import { isFirstOfSideA, RESULT_MARKERS, SCORE_STEM } from './sides.js';

const WINNER_MARKERS: Markers[] = [
  ['winner', 'loser'],
  ['winning', 'losing'],
  ['chosen', 'rejected'],
];
const RARER_WINNER_MARKERS: Markers[] = [
  ['w', 'l'],
  ['chosen', 'notchosen'],
  ['selected', 'notselected'],
  ['preferred', 'notpreferred'],
  ['better', 'worse'],
];
const ITEM_STEM =
  /^(model|player|team|item|option|side|fighter|candidate|competitor|system|agent)?(id|name)?$/;
export const WINS_STEM = /^(team|player|model)?(wins?|won)(model)?$|^winnermodel$/;

/** More would only multiply the readings of a header that is ambiguous already. */
const MOST_CHOICES = 12;

type Sides = With<'a' | 'b'>;

export function combine<Some extends Roles, Other extends Roles>(
  some: Some[],
  others: Other[],
): (Some & Other)[] {
  return some.flatMap((one) => others.map((other) => ({ ...one, ...other })));
}

/** Finds columns for roles: those that the caller stated, or else those with the usual names. */
export class Search {
  #sides: Sides[] | undefined;

  /**
   * `isWide` admits rarer names. They are tried only if the usual ones give no reading, so that
   * learning a new name never changes how a file was read.
   */
  constructor(
    readonly columns: readonly string[],
    readonly stated: Roles,
    readonly sample: Cells[],
    readonly isWide: boolean,
  ) {}

  /** `usual` lists the alternatives, each with a column for every role. */
  pick<Some extends Role>(roles: Some[], usual: (readonly number[])[]): With<Some>[] {
    const found = roles.every((role) => role in this.stated) ? [[]] : usual.slice(0, MOST_CHOICES);
    return found.map((indexes) => {
      const entries = roles.map((role, k) => [role, this.stated[role] ?? indexes[k]]);
      return Object.fromEntries(entries) as With<Some>;
    });
  }

  single<One extends Role>(role: One, keys: string[], rarer: string[] = []): With<One>[] {
    const found = columnsWithKey(this.columns, this.isWide ? [...keys, ...rarer] : keys);
    return this.pick(
      [role],
      found.map((index) => [index]),
    );
  }

  /** Columns such as winner_id and loser_id. */
  winnersAndLosers(): number[][] {
    const usual = this.#pairs(WINNER_MARKERS, (stem) => ITEM_STEM.test(stem));
    if (!this.isWide) return usual;
    // W and L alone head the wins and losses of a league table.
    const isItem = (stem: string, [marker]: Markers): boolean =>
      ITEM_STEM.test(stem) && (stem !== '' || marker !== 'w');
    return [...usual, ...this.#pairs(RARER_WINNER_MARKERS, isItem)];
  }

  /** Columns named for items, such as model_a and model_b; failing those, any such pair. */
  sides(): Sides[] {
    if (this.#sides) return this.#sides;
    let pairs = this.#pairs(SIDE_MARKERS, (stem) => ITEM_STEM.test(stem));
    if (pairs.length === 0 && !this.#hasWinnerAndLoser()) {
      pairs = this.#pairs(SIDE_MARKERS, (stem) => !SCORE_STEM.test(stem) && !WINS_STEM.test(stem));
    }
    this.#sides = this.pick(['a', 'b'], pairs);
    return this.#sides;
  }

  /** Pairs of columns such as home_score and away_score, each with side a's first. */
  ofSides({ a, b }: Sides, stem: RegExp): (readonly number[])[] {
    return this.#pairs(this.isWide ? RESULT_MARKERS : SIDE_MARKERS, (found) =>
      stem.test(found),
    ).map((pair) =>
      isFirstOfSideA(this.columns, [a, b], pair) === false ? pair.toReversed() : pair,
    );
  }

  #hasWinnerAndLoser(): boolean {
    const { stated } = this;
    if (!('winner' in stated || 'loser' in stated)) return this.winnersAndLosers().length > 0;
    return this.single('loser', ['loser']).length > 0;
  }

  #pairs(
    markers: Markers[],
    accepts: (stem: string, markers: Markers) => boolean,
  ): [number, number][] {
    return findPairs(this.columns, markers)
      .filter((pair) => accepts(pair.stem, pair.markers))
      .map(({ first, second }) => [first, second]);
  }
}
