import type { Coefficient } from '../index.js';
import { percent, pValueText, significant } from './text.js';

/** One column of a table for people. Numbers align right, and `text` left. */
export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  text?: boolean;
}

export function coefficientColumns(level: number): Column<Coefficient>[] {
  return [
    { title: 'Coefficient', cell: (row) => row.name, text: true },
    { title: 'Estimate', cell: (row) => significant(row.estimate) },
    { title: 'Std. error', cell: (row) => significant(row.standardError) },
    {
      title: `${percent(level)} interval`,
      cell: (row) => `${significant(row.lower)} to ${significant(row.upper)}`,
    },
    { title: 'p', cell: (row) => pValueText(row.pValue) },
  ];
}
