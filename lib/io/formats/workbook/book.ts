/* What the sheets of a workbook share: their list, texts, number formats and calendar. */
import { posix } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { CareRankError } from '../../../support/errors.js';
import { checkLimit } from '../../../support/options.js';
import { FILE_LIMITS } from '../../table.js';
import { isMemoryCapped } from '../bytes.js';
import { type Archive, type Attributes, decodeEntities, noWorkbook } from './archive.js';
import { builtInFormat, CellText, type Format, formatOf } from './cell-values.js';

const WORKBOOK = 'xl/workbook.xml';
const LINKS = 'xl/_rels/workbook.xml.rels';
/** An upper bound on the heap that a byte of XML takes, once read and held. */
const HEAP_PER_BYTE = 4;

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

export interface Book {
  archive: Archive;
  sheets: Sheet[];
  strings: string[];
  /** By the number of a cell's style. */
  formats: Format[];
  countsFrom1904: boolean;
  /** Whether its writer asks for the formulas to be worked out on loading. */
  isUncalculated: boolean;
}

function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Refuses a part that is too large to hold, before it can end the process. */
async function checkRoom(archive: Archive, path: string): Promise<void> {
  const { name } = archive;
  const bytes = archive.sizeOf(path);
  const isCapped = await isMemoryCapped();
  const limit = isCapped ? FILE_LIMITS.workbookTextUnderCap : FILE_LIMITS.workbookBytes;
  checkLimit(`bytes that ${path} of ${name} unpacks to`, bytes, limit);
  if (HEAP_PER_BYTE * bytes <= getHeapStatistics().total_available_size) return;
  throw new CareRankError(
    'OUT_OF_MEMORY',
    `Reading ${name} needs about ${Math.ceil((HEAP_PER_BYTE * bytes) / 2 ** 20)} MiB of JavaScript heap. ` +
      "Save the sheet as CSV, or raise Node's --max-old-space-size.",
  );
}

/** The attributes of the elements with each of these names, given as "parent/name". */
async function elementsOf(
  archive: Archive,
  path: string,
  names: string[],
): Promise<Attributes[][]> {
  await checkRoom(archive, path);
  const found = names.map((): Attributes[] => []);
  const parents: string[] = [];
  await archive.visit(path, {
    open(name, attributes) {
      found[names.indexOf(`${parents.at(-1)}/${name}`)]?.push({ ...attributes() });
      parents.push(name);
    },
    close: () => parents.pop(),
  });
  return found;
}

async function readStrings(archive: Archive, path: string): Promise<string[]> {
  await checkRoom(archive, path);
  const strings: string[] = [];
  const text = new CellText();
  await archive.visit(path, {
    open: (name) => text.open(name),
    close: (name, content) =>
      name === 'si' ? strings.push(text.take()) : text.close(name, content),
  });
  return strings;
}

async function readFormats(archive: Archive, path: string): Promise<Format[]> {
  const [custom, styles] = await elementsOf(archive, path, ['numFmts/numFmt', 'cellXfs/xf']);
  const byId = new Map(
    custom.map(({ numFmtId, formatCode = '' }) => [numFmtId, formatOf(decodeEntities(formatCode))]),
  );
  return styles.map(({ numFmtId }) => byId.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
}

function pathOf({ Target = '' }: Attributes = {}): string {
  return posix.resolve('/xl', decodeEntities(Target)).slice(1);
}

export async function readBook(archive: Archive): Promise<Book> {
  if (archive.sizeOf(WORKBOOK) === 0) throw noWorkbook(archive.name);
  const wanted = ['sheets/sheet', 'workbook/workbookPr', 'workbook/calcPr'];
  const [listed, [properties], [calculation]] = await elementsOf(archive, WORKBOOK, wanted);
  const [links] = await elementsOf(archive, LINKS, ['Relationships/Relationship']);
  const linksById = new Map(links.map((link) => [link.Id, link]));
  const sheets = listed.map((sheet) => {
    const [, id] = Object.entries(sheet).find(([key]) => key.endsWith(':id')) ?? [];
    const { name = '', state = 'visible' } = sheet;
    return {
      name: decodeEntities(name),
      path: pathOf(linksById.get(id)),
      isHidden: state !== 'visible',
    };
  });
  const bytes = sheets.reduce((sum, { path }) => sum + archive.sizeOf(path), 0);
  checkLimit(`bytes that ${archive.name} unpacks to`, bytes, FILE_LIMITS.workbookBytes);
  const [strings, styles] = ['/sharedStrings', '/styles'].map((kind) =>
    pathOf(links.find(({ Type }) => Type?.endsWith(kind))),
  );
  return {
    archive,
    sheets,
    strings: archive.sizeOf(strings) > 0 ? await readStrings(archive, strings) : [],
    formats: archive.sizeOf(styles) > 0 ? await readFormats(archive, styles) : [],
    countsFrom1904: isTrue(properties?.date1904),
    isUncalculated: isTrue(calculation?.fullCalcOnLoad),
  };
}
