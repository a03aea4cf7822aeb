import type { OutcomeCoding } from '../../data/input.js';
import type { DatasetWarning } from '../../data/warnings.js';
import { CareRankError, counted } from '../../support/errors.js';

const DOUBTS_SHOWN = 3;
/** Starts the reason for leaving a row out. */
export const UNMET = 'not meeting';

/** What the reading of one or more files has to tell, besides their comparisons. */
export class Remarks {
  /** Names that stood beside the ids. */
  readonly labels = new Map<string, string>();
  /** The first file to use each coding of outcomes. */
  readonly codings = new Map<OutcomeCoding, string>();
  /** Those that met every condition. */
  rowsRead = 0;
  readonly #filesOf = new Map<string, Set<string>>();
  readonly #doubts = new Set<string>();
  readonly #skipped = new Map<string, { rows: number; first: string }>();

  /** Of how a file was read. */
  note(file: string, statements: (string | undefined)[]): void {
    for (const statement of statements.filter((text) => text !== undefined))
      this.#filesOf.set(statement, (this.#filesOf.get(statement) ?? new Set<string>()).add(file));
  }

  /** What holds for several files is said once. */
  description(): string[] {
    return [...this.#filesOf].map(([statement, [first, ...others]]) => {
      const more = others.length > 0 ? ` and ${counted(others.length, 'more file')}` : '';
      return `${first}${more}: ${statement}.`;
    });
  }

  /** `reason` goes on from "3 rows". */
  skip(reason: string, place: () => string): void {
    const skipped = this.#skipped.get(reason) ?? { rows: 0, first: place() };
    skipped.rows++;
    this.#skipped.set(reason, skipped);
  }

  get rowsSkipped(): number {
    return [...this.#skipped.values()].reduce((sum, { rows }) => sum + rows, 0);
  }

  doubt(message: string | undefined): void {
    if (message) this.#doubts.add(message);
  }

  /** Where every row was skipped, the columns are more likely wrong than the games unplayed. */
  checkSomeRead(): void {
    const skipped = [...this.#skipped].filter(([reason]) => !reason.startsWith(UNMET));
    if (skipped.reduce((sum, [, { rows }]) => sum + rows, 0) < Math.max(1, this.rowsRead)) return;
    const [[reason, { first }]] = skipped;
    const message = `${first}: expected a result but found nothing. Every row was skipped, starting with this one ${reason}.`;
    throw new CareRankError('INVALID_VALUE', message);
  }

  warnings(): DatasetWarning[] {
    const warnings: DatasetWarning[] = [];
    const kinds = [...this.#skipped].map(
      ([reason, { rows, first }]) => `${counted(rows, 'row')} ${reason} (first at ${first})`,
    );
    const message = `Skipped ${kinds.join('; and ')}.`;
    if (kinds.length > 0) warnings.push({ code: 'SKIPPED_ROWS', message, rows: this.rowsSkipped });
    const doubts = [...this.#doubts].slice(0, DOUBTS_SHOWN);
    const more = this.#doubts.size - doubts.length;
    if (more > 0) doubts.push(`There ${more > 1 ? 'are' : 'is'} ${counted(more, 'more doubt')}.`);
    if (doubts.length > 0) warnings.push({ code: 'DOUBTFUL_RESULTS', message: doubts.join(' ') });
    return warnings;
  }
}
