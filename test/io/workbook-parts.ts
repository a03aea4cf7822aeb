/* Workbooks written part by part, to have the quirks of other programs. */
import { crc32, deflateRawSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** Text that starts with "<c" is a cell's own XML. No row or cell gets an address. */
function cellXml(value) {
  if (value === null) return '<c/>';
  if (typeof value === 'number') return `<c><v>${value}</v></c>`;
  const text = String(value);
  return text.startsWith('<c') ? text : `<c t="inlineStr"><is><t>${text}</t></is></c>`;
}

/** `formats` are those of the styles from 1 on: a code, or the number of a built-in one. */
export function partsOf(
  sheets,
  { settings = '', hidden = [], merged = [], formats = [], strings = '' } = {},
) {
  const each = (list, write) => list.map(write).join('');
  const names = Object.keys(sheets);
  const link = (id, type, target) =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const state = (name) => (hidden.includes(name) ? 'hidden' : 'visible');
  const listed = each(
    names,
    (name, k) => `<sheet name="${name}" state="${state(name)}" r:id="s${k}"/>`,
  );
  const links = each(names, (_, k) =>
    link(`s${k}`, 'worksheet', `/xl/worksheets/sheet${k + 1}.xml`),
  );
  const codes = each(formats, (code, k) => `<numFmt numFmtId="${164 + k}" formatCode='${code}'/>`);
  const styles = each(
    formats,
    (code, k) => `<xf numFmtId="${typeof code === 'number' ? code : 164 + k}"/>`,
  );
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}">${settings}<sheets>${listed}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links}${link('a', 'styles', 'styles.xml')}${link('b', 'sharedStrings', 'texts.xml')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes}</numFmts><cellXfs><xf numFmtId="0"/>${styles}</cellXfs></styleSheet>`,
    'xl/texts.xml': `<sst>${strings}</sst>`,
  };
  const ranges = each(merged, (range) => `<mergeCell ref="${range}"/>`);
  names.forEach((name, k) => {
    const rows = each(sheets[name], (row) => `<row>${each(row, cellXml)}</row>`);
    parts[`xl/worksheets/sheet${k + 1}.xml`] =
      `<worksheet><sheetData>${rows}</sheetData><mergeCells>${ranges}</mergeCells></worksheet>`;
  });
  return parts;
}

export function zipped(parts) {
  const entries = Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}

/** Little-endian numbers, each given as its bytes and its value. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)),
  );
}

/** As Java streams an archive: each part's sizes come after it, in 64 bits. */
export function zippedAsStream(parts) {
  const body = [];
  const directory = [];
  for (const [path, xml] of Object.entries(parts)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(xml)];
    const packed = deflateRawSync(plain);
    const offset = Buffer.concat(body).length;
    const method = fields([2, 45], [2, 8], [2, 8], [4, 0]);
    body.push(
      fields([4, 0x04034b50]),
      method,
      fields([4, 0], [8, 0], [2, name.length], [2, 0]),
      name,
      packed,
    );
    body.push(fields([4, 0x08074b50], [4, crc32(plain)], [8, packed.length], [8, plain.length]));
    directory.push(fields([4, 0x02014b50], [2, 45]), method);
    directory.push(
      fields([4, crc32(plain)], [4, packed.length], [4, plain.length], [2, name.length]),
    );
    directory.push(Buffer.alloc(12), fields([4, offset]), name);
  }
  const [start, listing] = [Buffer.concat(body), Buffer.concat(directory)];
  const count = Object.keys(parts).length;
  const end = fields(
    [8, 0x06054b50],
    [2, count],
    [2, count],
    [4, listing.length],
    [4, start.length],
    [2, 0],
  );
  return Buffer.concat([start, listing, end]);
}
