/* Reads rows of one result each. Where a header allows several readings, they must all agree. */
import { CareRankError } from '../../support/errors.js';
import { findColumn, nameAt, optionsFor } from '../column-names.js';
import type { Cells, Header } from '../table.js';
import type { Judge, Reader, Reading, Setting } from './layout.js';
import type { Role } from './roles.js';
import { skipBlank } from './odd-rows.js';

const WAYS_SHOWN = 6;

/** `where` is a row on which the readings differ. */
export function ambiguous(header: Header, readings: Reading[], where?: string): CareRankError {
  const ways = readings.map(({ roles }) => {
    const all = Object.entries(roles);
    const own = all.filter(([role, index]) =>
      readings.some((other) => other.roles[role as Role] !== index),
    );
    const entries = own.length > 0 ? own : all;
    const names = entries.map(([, index]) => nameAt(header, index)).join(' and ');
    return `${optionsFor(...entries.map(([role]) => role))} to ${names}`;
  });
  const problem = where
    ? `${where}: two ways to read the file differ here`
    : `${header.name} can be read in more than one way`;
  return new CareRankError(
    'AMBIGUOUS_COLUMNS',
    `${problem}. Set ${ways.slice(0, WAYS_SHOWN).join('; or ')}.`,
  );
}

/** `judges` has one for each of `readings`. A row's result comes from the first that finds any. */
export function judgedReader(readings: Reading[], judges: Judge[], setting: Setting): Reader {
  const { table, cells, sink, remarks } = setting;
  const { comparison } = sink;
  const [first] = judges;
  const { sides } = first;
  const result =
    Object.values(readings[0].roles).find((column) => !sides.includes(column)) ?? sides[0];
  const { time } = setting.choices.columns;
  const timeColumn = table.unknownId && time ? findColumn(table, time) : undefined;
  const differ = (): CareRankError => ambiguous(table, readings, cells.place());

  /** Whether a rival has the same two ids the other way round. */
  const isCrossed = (rival: Judge, row: Cells): boolean => {
    if (rival.sides[0] === sides[0] && rival.sides[1] === sides[1]) return false;
    const a = cells.id(row, rival.sides[0]);
    const b = cells.id(row, rival.sides[1]);
    if (a === comparison.a && b === comparison.b) return false;
    // A context favours side a, so there the order matters.
    if (a === comparison.b && b === comparison.a && comparison.context.length === 0) return true;
    throw differ();
  };
  const agreedOutcome = (row: Cells, able: Judge[]): number => {
    const { a, b } = comparison;
    const crossed = able.map((judge) => isCrossed(judge, row));
    const outcomes = able.map((judge, k) =>
      crossed[k] ? 1 - judge.outcome(row, b, a) : judge.outcome(row, a, b),
    );
    // An item that meets itself is skipped, whoever won.
    if (a !== b && outcomes.some((outcome) => outcome !== outcomes[0])) throw differ();
    return outcomes[0];
  };

  const read = (row: Cells): void => {
    const able = judges.length > 1 ? judges.filter((judge) => !judge.isBlank(row)) : undefined;
    if (able ? able.length === 0 : first.isBlank(row))
      return skipBlank(row, sides, result, setting);
    if (table.unknownId && sides.some((side) => row[side] === table.unknownId)) {
      return remarks.skip('in which a side is unknown', cells.place);
    }
    if (timeColumn !== undefined && /^(\?|$)/.test(String(row[timeColumn]))) {
      return remarks.skip('whose time is unknown', cells.place);
    }
    sink.readSides(row, able ? able[0].sides : sides);
    const count = sink.readExtras(row);
    sink.add(
      able ? agreedOutcome(row, able) : first.outcome(row, comparison.a, comparison.b),
      count,
    );
  };
  const shortcut = judges.length === 1 ? first.shortcut : undefined;
  return { sides, shortcut, read, finish: () => judges.forEach((judge) => judge.finish?.()) };
}
