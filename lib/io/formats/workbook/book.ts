/* What the sheets of a workbook share: their list, texts, number formats and calendar. */
import { posix } from 'node:path';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS } from '../../refusals.js';
import { type Archive, decodeEntities, elementsOf, sizeOf, visitWhole } from './archive.js';

/** Quoted and escaped text, padding, colours and locales, and fractions of a second. */
const NOT_A_FIELD = /"[^"]*"|[\\_*].|\[[^[\]]*\]|(?<=s)[.,]0+|general/gi;
/** The standard's formats for dates and times, Asian ones included: 14–22, 27–36, 45–47, 50–58, 71–81. */
const BUILT_IN_DATE = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01])$/;
const BUILT_IN_SPAN = '46';

/** A date is a number too: only its format tells. A `span` is shown as 26:30, past one day. */
type Format = 'number' | 'date' | 'span';

export interface Book extends Archive {
  sheets: { name: string; path: string; isHidden: boolean }[];
  strings: string[];
  /** By the number of a cell's style. */
  formats: Format[];
  countsFrom1904: boolean;
  /** Whether its writer asks for the formulas to be worked out on loading. */
  isUncalculated: boolean;
}

function formatOf(code: string): Format {
  if (/\[(h+|m+|s+)\]/i.test(code)) return 'span';
  const [fields] = decodeEntities(code).replace(NOT_A_FIELD, '').split(';');
  return /[ymdhs]/i.test(fields) && !/[0#]/.test(fields) ? 'date' : 'number';
}

async function readFormats(archive: Archive, path: string): Promise<Format[]> {
  const [custom, styles] = await elementsOf(archive, path, ['numFmts/numFmt', 'cellXfs/xf']);
  const byId = new Map(
    custom.map(({ numFmtId, formatCode = '' }) => [numFmtId, formatOf(formatCode)]),
  );
  if (!byId.has(BUILT_IN_SPAN)) byId.set(BUILT_IN_SPAN, 'span');
  return styles.map(
    ({ numFmtId: id = '' }) => byId.get(id) ?? (BUILT_IN_DATE.test(id) ? 'date' : 'number'),
  );
}

export async function readBook(archive: Archive): Promise<Book> {
  const wanted = ['sheets/sheet', 'workbook/workbookPr', 'workbook/calcPr'];
  const [listed, [properties], [calculation]] = await elementsOf(
    archive,
    'xl/workbook.xml',
    wanted,
  );
  const [links] = await elementsOf(archive, 'xl/_rels/workbook.xml.rels', [
    'Relationships/Relationship',
  ]);
  const linksById = new Map(links.map((link) => [link.Id, link]));
  const pathOf = (link?: (typeof links)[0]): string =>
    posix.resolve('/xl', decodeEntities(link?.Target ?? '')).slice(1);
  const partOf = (kind: string): string => pathOf(links.find(({ Type }) => Type?.endsWith(kind)));
  const sheets = listed.map(({ name = '', state = 'visible', ...others }) => {
    const [, id] = Object.entries(others).find(([key]) => key.endsWith(':id')) ?? [];
    const path = pathOf(linksById.get(id));
    return { name: decodeEntities(name), path, isHidden: state !== 'visible' };
  });
  const bytes = sheets.reduce((sum, { path }) => sum + sizeOf(archive, path), 0);
  checkLimit(`bytes that ${archive.name} unpacks to`, bytes, FILE_LIMITS.workbookBytes);
  const strings: string[] = [];
  await visitWhole(archive, partOf('/sharedStrings'), { value: (text) => strings.push(text) });
  const formats = await readFormats(archive, partOf('/styles'));
  const countsFrom1904 = /^(1|true)$/.test(properties?.date1904 ?? '');
  const isUncalculated = /^(1|true)$/.test(calculation?.fullCalcOnLoad ?? '');
  return { ...archive, sheets, strings, formats, countsFrom1904, isUncalculated };
}
