/* Reads rows of one result each. Where a header allows several readings, they must all agree. */
import { CareRankError } from '../../../support/errors.js';
import { findColumn, nameAt, optionsFor } from '../../column-names.js';
import { Memory } from '../../columns/memory.js';
import type { Cells, Header } from '../../table.js';
import type { Judge, Reader, Reading, Setting } from '../layout.js';
import type { Role } from '../roles.js';
import { skipBlank } from '../odd-rows.js';

const WAYS_SHOWN = 6;
/** Where winners are given by id, each item makes two. */
const VERDICTS_KEPT = 1 << 19;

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
  const [first] = judges;
  const { sides } = first;
  const result =
    Object.values(readings[0].roles).find((column) => !sides.includes(column)) ?? sides[0];
  const { time } = setting.choices.columns;
  const timeColumn = table.unknownId && time ? findColumn(table, time) : undefined;
  const differ = (): CareRankError => ambiguous(table, readings, cells.place());

  const hasSameSides = (rival: Judge): boolean =>
    rival.sides[0] === sides[0] && rival.sides[1] === sides[1];
  /** Whether a rival has the same two ids the other way round. */
  const isCrossed = (rival: Judge, idA: string, idB: string): boolean => {
    if (hasSameSides(rival)) return false;
    const a = cells.id(rival.sides[0]);
    const b = cells.id(rival.sides[1]);
    if (a === idA && b === idB) return false;
    // A context favours side a, so there the order matters.
    if (a === idB && b === idA && !sink.hasContext) return true;
    throw differ();
  };
  const agreedOutcome = (row: Cells, able: Judge[]): number => {
    const [a, b] = able[0].sides.map((side) => cells.id(side));
    const crossed = able.map((judge) => isCrossed(judge, a, b));
    const outcomes = able.map((judge, k) =>
      crossed[k] ? 1 - judge.outcome(row, b, a) : judge.outcome(row, a, b),
    );
    // An item that meets itself is skipped, whoever won.
    if (a !== b && outcomes.some((outcome) => outcome !== outcomes[0])) throw differ();
    return outcomes[0];
  };

  const columns = [...new Set(judges.flatMap((judge) => judge.columns))];
  const verdicts = judges.every(hasSameSides)
    ? new Memory<number>(cells, columns, { sides, capacity: VERDICTS_KEPT })
    : undefined;
  const decide = (able: Judge[], memory: Memory<number> | undefined): number => {
    cells.isExceptional = false;
    const outcome = agreedOutcome(cells.row, able);
    if (!cells.isExceptional) memory?.keep(outcome);
    return outcome;
  };
  const ableJudges = (): Judge[] => judges.filter((judge) => !judge.isBlank(cells.row));

  const read = (): void => {
    const memory = sink.findSides(sides) ? verdicts : undefined;
    const known = memory?.recall();
    const able = known === undefined ? ableJudges() : judges;
    if (able.length === 0) return skipBlank(cells.row, sides, result, setting);
    const { unknownId } = table;
    if (unknownId && (cells.cell(sides[0]) === unknownId || cells.cell(sides[1]) === unknownId)) {
      return remarks.skip('in which a side is unknown', cells.place);
    }
    if (timeColumn !== undefined && /^(\?|$)/.test(String(cells.cell(timeColumn)))) {
      return remarks.skip('whose time is unknown', cells.place);
    }
    sink.readSides(able[0].sides);
    const count = sink.readExtras();
    sink.add(known ?? decide(able, memory), count);
  };
  return { sides, read, finish: () => judges.forEach((judge) => judge.finish?.()) };
}
