import type { FilesInput, OutcomeCoding } from '../data/input.js';
import { checkTimeOptions } from '../data/times/times.js';
import { checkNames } from '../data/values.js';
import { CareRankError } from '../support/errors.js';
import { checkChoice, checkKeys, invalidOption } from '../support/options.js';
import { optionsFor } from './column-names.js';
import { checkSheet, checkTextOptions } from './formats/open-table.js';
import { CODINGS } from './layouts/pairs/codings.js';
import type { Choices } from './layouts/layout.js';
import { RANKED_ROLES, SEVERAL } from './layouts/rankings/layout.js';
import { EXTRA_ROLES, ROLES } from './layouts/roles.js';
import { SIDE_ROLES } from './teams.js';
import { checkWhere } from './where.js';

/** The context column that `homeAdvantage` adds. */
export const HOME = 'home';

function conflict(message: string): CareRankError {
  return new CareRankError('INVALID_OPTION', message);
}

export function checkChoices(input: FilesInput): Choices {
  const { columns: given = {}, homeAdvantage = false, header, outcomeCoding, rankingCells } = input;
  checkTextOptions(input);
  checkSheet('itemsSheet', input.itemsSheet);
  checkKeys(
    given,
    ['id', 'label', ...ROLES, ...RANKED_ROLES, ...EXTRA_ROLES, 'context'],
    'columns',
  );
  const { context: alias, ...named } = given;
  for (const [role, name] of Object.entries<unknown>(named)) {
    if (name === undefined || typeof name === 'string') continue;
    const isList =
      ['label', ...SEVERAL, ...SIDE_ROLES].includes(role) && Array.isArray(name) && name.length > 0;
    if (!isList) throw invalidOption(`columns.${role}`, 'the name of a column', name);
    checkNames(`columns.${role}`, name);
  }
  const columns = { ...named } as Choices['columns'];
  for (const role of SIDE_ROLES) if (named[role]) columns[role] = String(named[role]);
  const { teamSeparator } = input;
  if (teamSeparator !== undefined && (typeof teamSeparator !== 'string' || teamSeparator === ''))
    throw invalidOption('teamSeparator', 'some text, such as "+"', teamSeparator);
  const ofPairs = ROLES.find((role) => role !== 'winner' && columns[role]);
  const ofRankings = RANKED_ROLES.find((role) => columns[role]);
  if (ofPairs && ofRankings) {
    throw conflict(
      `${optionsFor(ofPairs)} is for pairs, and ${optionsFor(ofRankings)} for rankings. Give one or the other.`,
    );
  }
  if (columns.place && columns.points)
    throw conflict(`Give ${optionsFor('place')} or ${optionsFor('points')}, not both.`);
  if (rankingCells !== undefined)
    checkChoice('rankingCells', rankingCells, ['ids', 'places', 'points']);
  const unlisted = checkChoice('unlisted', input.unlisted ?? 'absent', ['absent', 'last']);
  const where = checkWhere(input.where);
  checkTimeOptions(input, columns.time || undefined, optionsFor('time'));
  if (alias && input.context) throw conflict('Give context or columns.context, not both.');
  const context = checkNames('context', input.context ?? alias ?? []);
  checkChoice('homeAdvantage', homeAdvantage, [true, false]);
  const margins =
    checkChoice('margins', input.margins ?? false, [true, false]) || Boolean(columns.margin);
  if (header !== undefined) checkChoice('header', header, [true, false]);
  if (outcomeCoding !== undefined)
    checkChoice('outcomeCoding', outcomeCoding, Object.keys(CODINGS) as OutcomeCoding[]);
  if (homeAdvantage && context.includes(HOME)) {
    throw conflict(`homeAdvantage adds the context column "${HOME}", so context cannot have it.`);
  }
  if (columns.neutral && !homeAdvantage) {
    throw conflict(`${optionsFor('neutral')} needs homeAdvantage (--home-advantage).`);
  }
  if (input.items === '-' && [input.comparisons].flat().includes('-')) {
    throw conflict('Only one of the comparisons and the items can come from standard input.');
  }
  return {
    columns,
    teamSeparator,
    context,
    homeAdvantage,
    margins,
    header,
    outcomeCoding,
    rankingCells,
    unlisted,
    where,
  };
}
