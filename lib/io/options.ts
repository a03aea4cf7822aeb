import type { FilesInput } from '../data/input.js';
import { checkTimeOptions } from '../data/times/times.js';
import { checkNames } from '../data/values.js';
import { CareRankError } from '../support/errors.js';
import { checkChoice, checkKeys, invalidOption } from '../support/options.js';
import { optionsFor } from './column-names.js';
import { checkSheet, checkTextOptions } from './formats/open-table.js';
import { CODINGS } from './layouts/pairs/codings.js';
import { type Choices, EXTRA_ROLES, RANKED_ROLES, ROLES, SEVERAL } from './layouts/roles.js';
import { SIDE_ROLES } from './teams.js';
import { checkWhere } from './where.js';

/** The context column that `homeAdvantage` adds. */
export const HOME = 'home';

const COLUMN_KEYS = ['id', 'label', ...ROLES, ...RANKED_ROLES, ...EXTRA_ROLES, 'context'];
const ALLOWED: Partial<Record<keyof FilesInput, (string | boolean)[]>> = {
  rankingCells: ['ids', 'places', 'points'],
  unlisted: ['absent', 'last'],
  homeAdvantage: [true, false],
  margins: [true, false],
  header: [true, false],
  outcomeCoding: Object.keys(CODINGS),
};

/** Why the options cannot all hold, if they cannot. */
function conflictIn({
  columns,
  context,
  homeAdvantage,
  items,
  comparisons,
}: Choices): string | undefined {
  const ofPairs = ROLES.find((role) => role !== 'winner' && columns[role]);
  const ofRankings = RANKED_ROLES.find((role) => columns[role]);
  if (ofPairs && ofRankings)
    return `${optionsFor(ofPairs)} is for pairs, and ${optionsFor(ofRankings)} for rankings. Give one or the other.`;
  if (columns.place && columns.points)
    return `Give ${optionsFor('place')} or ${optionsFor('points')}, not both.`;
  if (homeAdvantage && context.includes(HOME))
    return `homeAdvantage adds the context column "${HOME}", so context cannot have it.`;
  if (columns.neutral && !homeAdvantage)
    return `${optionsFor('neutral')} needs homeAdvantage (--home-advantage).`;
  if (items === '-' && [comparisons].flat().includes('-'))
    return 'Only one of the comparisons and the items can come from standard input.';
  return undefined;
}

export function checkChoices(input: FilesInput): Choices {
  const { columns: given = {}, teamSeparator } = input;
  checkTextOptions(input);
  checkSheet('itemsSheet', input.itemsSheet);
  for (const [option, allowed] of Object.entries(ALLOWED))
    checkChoice(option, input[option as keyof FilesInput] ?? allowed[0], allowed);
  if (teamSeparator !== undefined && (typeof teamSeparator !== 'string' || teamSeparator === ''))
    throw invalidOption('teamSeparator', 'some text, such as "+"', teamSeparator);
  checkKeys(given, COLUMN_KEYS, 'columns');
  const { context: alias, ...named } = given;
  for (const [role, name] of Object.entries<unknown>(named)) {
    if (name === undefined || typeof name === 'string') continue;
    const mayBeList = ['label', ...SEVERAL, ...SIDE_ROLES].includes(role);
    if (!mayBeList || checkNames(`columns.${role}`, name).length === 0)
      throw invalidOption(`columns.${role}`, 'the name of a column', name);
  }
  const columns = { ...named } as Choices['columns'];
  for (const role of SIDE_ROLES) if (named[role]) columns[role] = String(named[role]);
  checkTimeOptions(input, columns.time || undefined, optionsFor('time'));
  const context = checkNames('context', input.context ?? alias ?? []);
  const margins = input.margins || Boolean(columns.margin);
  const choices = { ...input, columns, context, margins, where: checkWhere(input.where) };
  const conflict =
    alias && input.context ? 'Give context or columns.context, not both.' : conflictIn(choices);
  if (conflict) throw new CareRankError('INVALID_OPTION', conflict);
  return choices;
}
