import { DuckDBInstance } from '@duckdb/node-api';
import { file } from './files.js';

/** Has DuckDB write the rows of a query, and returns the path of the file or folder. */
export async function copyTo(name, query, options = 'FORMAT parquet') {
  const path = `${file('scratch', '')}-${name}`;
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  try {
    await connection.run(`COPY (${query}) TO '${path}' (${options})`);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
  return path;
}
