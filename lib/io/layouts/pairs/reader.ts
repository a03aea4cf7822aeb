/* Reads rows of two sides each. Where a header allows several readings, they must all agree. */
import { type Cells, isEmpty, isNoResult, isTotal } from '../../cells.js';
import { ambiguousColumns, namesAt, optionsFor } from '../../column-names.js';
import { Memory } from '../../columns/memory.js';
import { invalidFile } from '../../refusals.js';
import type { Header } from '../../table.js';
import { columnsOf, type Role, type Roles, sidesOf } from '../roles.js';
import type { Reader, Setting, Verdict } from '../setting.js';
import { judgeOf } from './judges.js';

const WAYS_SHOWN = 6;
/** Where winners are given by id, each item makes two. */
const VERDICTS_KEPT = 1 << 19;

/** `where` is the file, or a row on which the readings differ. */
export function ambiguous(header: Header, readings: Roles[], where = header.name): Error {
  const ways = readings.slice(0, WAYS_SHOWN).map((roles) => {
    const all = Object.keys(roles) as Role[];
    const own = all.filter((role) => readings.some((other) => other[role] !== roles[role]));
    const named = own.length > 0 ? own : all;
    const columns = named.flatMap((role) => roles[role] ?? []);
    return `${optionsFor(...named)} to ${namesAt(header, columns)}`;
  });
  const advice = `Set ${ways.join('; or ')}.`;
  return ambiguousColumns(where, `this can be read in more than one way. ${advice}`);
}

/** A row's result comes from the first reading that finds any. */
export function pairReader(setting: Setting): Reader {
  const { table, plan, choices, cells, sink, remarks } = setting;
  const { pairs: readings, extras } = plan;
  const { time } = extras;
  const hasContext = choices.homeAdvantage || plan.context.length > 0;
  const judges = readings.map((roles) => ({ ...judgeOf(roles, setting), sides: sidesOf(roles) }));
  const [{ sides }] = judges;
  const result = columnsOf(readings[0])[2] ?? sides[0];

  const findsResult = ({ isBlank, columns }: (typeof judges)[0]): boolean =>
    isBlank ? !isBlank(cells.row) : !columns.every((column) => isNoResult(cells.row[column]));
  const skipBlank = (row: Cells): void => {
    // A JSON row that lacks even the keys of its sides may have its result under other keys.
    for (const side of sides) if (row[side] === undefined) cells.id(side);
    if (row.some(isTotal) && sides.some((side) => isEmpty(row[side])))
      throw invalidFile(cells.place(), 'there is no result.');
    remarks.skip('with no result', () => cells.place(table.columns[result]));
  };
  /** Whether a rival has the same two ids the other way round. */
  const isCrossed = (rival: (typeof judges)[0], a: string, b: string): boolean => {
    const [own, other] = rival.sides.map((side) => cells.id(side));
    if (own === a && other === b) return false;
    // A context favours side a, so there the order matters.
    if (own === b && other === a && !hasContext) return true;
    throw ambiguous(table, readings, cells.place());
  };
  const decide = ([first, ...rivals]: typeof judges, memory?: Memory<Verdict>): Verdict => {
    cells.isExceptional = false;
    const [a, b] = first.sides.map((side) => cells.id(side));
    const others = rivals.map((rival) =>
      isCrossed(rival, a, b)
        ? 1 - Number(rival.verdict(cells.row, b, a))
        : rival.verdict(cells.row, a, b),
    );
    const verdict = first.verdict(cells.row, a, b);
    // An item that meets itself is skipped, whoever won.
    if (a !== b && others.some((other) => other !== verdict))
      throw ambiguous(table, readings, cells.place());
    return memory && !cells.isExceptional ? memory.keep(verdict) : verdict;
  };

  const columns = [...new Set(judges.flatMap((judge) => judge.columns))];
  const looksAtIds = judges.length > 1 || 'winner' in readings[0] || 'outcome' in readings[0];
  const verdicts = judges.every((judge) => judge.sides.join() === sides.join())
    ? new Memory<Verdict>(cells, columns, looksAtIds ? sides : [], VERDICTS_KEPT)
    : undefined;

  return () => {
    const memory = sink.findSides(sides) || !looksAtIds ? verdicts : undefined;
    const known = memory?.recall();
    const able = known === undefined ? judges.filter(findsResult) : judges;
    if (able.length === 0) return skipBlank(cells.row);
    const { unknownId } = table;
    if (unknownId && (cells.cell(sides[0]) === unknownId || cells.cell(sides[1]) === unknownId))
      return remarks.skip('in which a side is unknown', cells.place);
    if (unknownId && time !== undefined && /^(\?|$)/.test(String(cells.cell(time))))
      return remarks.skip('whose time is unknown', cells.place);
    sink.readSides(able[0].sides);
    sink.readExtras();
    const verdict = known ?? decide(able, memory);
    if (typeof verdict === 'number') sink.add(verdict);
    else sink.addTally(verdict[0], verdict[1], verdict[2]);
  };
}
