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
  rowsRead = 0;
  rowsLeftOut = 0;
  readonly #doubts = new Set<string>();
  readonly #skipped = new Map<string, { rows: number; first: string }>();

  /** `reason` goes on from "3 rows". */
  skip(reason: string, place: () => string): void {
    const skipped = this.#skipped.get(reason) ?? { rows: 0, first: place() };
    skipped.rows++;
    this.#skipped.set(reason, skipped);
  }

  /** For a row that no layout gets to see. */
  leaveOut(reason: string, place: () => string): void {
    this.rowsLeftOut++;
    this.skip(reason, place);
  }

  doubt(message: string | undefined): void {
    if (message) this.#doubts.add(message);
  }

  /** Where every row was skipped, the columns are more likely wrong than the games unplayed. */
  checkSomeRead(): void {
    if (this.rowsRead === 0 || this.#skippedRows() < this.rowsRead + this.rowsLeftOut) return;
    const [[reason, { first }]] = [...this.#skipped].filter(([why]) => !why.startsWith(UNMET));
    const message = `${first}: expected a result but found nothing. Every row was skipped, starting with this one ${reason}.`;
    throw new CareRankError('INVALID_VALUE', message);
  }

  warnings(): DatasetWarning[] {
    const warnings: DatasetWarning[] = [];
    if (this.#skipped.size > 0) {
      const kinds = [...this.#skipped].map(
        ([reason, { rows, first }]) => `${counted(rows, 'row')} ${reason} (first at ${first})`,
      );
      warnings.push({
        code: 'SKIPPED_ROWS',
        message: `Skipped ${kinds.join('; and ')}.`,
        rows: this.#skippedRows(),
      });
    }
    if (this.#doubts.size > 0) {
      const more = this.#doubts.size - DOUBTS_SHOWN;
      const rest =
        more > 0 ? [`There ${more > 1 ? 'are' : 'is'} ${counted(more, 'more doubt')}.`] : [];
      const message = [...[...this.#doubts].slice(0, DOUBTS_SHOWN), ...rest].join(' ');
      warnings.push({ code: 'DOUBTFUL_RESULTS', message });
    }
    return warnings;
  }

  #skippedRows(): number {
    return [...this.#skipped.values()].reduce((sum, { rows }) => sum + rows, 0);
  }
}
