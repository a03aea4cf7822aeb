export const FORMATS = [
  'csv',
  'tsv',
  'json',
  'jsonl',
  'parquet',
  'xlsx',
  'pgn',
  'preflib',
] as const;

/** Markers such as _SUCCESS, checksums, and the lock files of office programs. _season=2024 is data. */
export const BOOKKEEPING = /^\.|^_[^=]*$|^~\$|\.crc$|^(thumbs\.db|desktop\.ini)$/i;
/** What a folder may hold besides tables. Anything else is read, so that no results are missed. */
const NOT_A_TABLE =
  /\.(md|html?|pdf|png|jpe?g|svg|log|care|ya?ml|toml|ipynb|py|r|sh|sql|js|ts)$|^(readme|licen[cs]e)(\.txt)?$|^info\.txt$/i;

/** Whether a file of this name in a folder of comparisons would be read. */
export function isTableName(name: string): boolean {
  return !BOOKKEEPING.test(name) && !NOT_A_TABLE.test(name);
}
