/* Textbook matrix arithmetic on arrays of rows, for references that share nothing with lib/. */

export const sequence = (length, entry = (k) => k) => Array.from({ length }, (_, k) => entry(k));
export const table = (rows, columns, entry = () => 0) =>
  sequence(rows, (i) => sequence(columns, (j) => entry(i, j)));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const inner = (x, y) => x.reduce((total, value, k) => total + value * y[k], 0);
export const transpose = (matrix) =>
  table(matrix[0]?.length ?? 0, matrix.length, (i, j) => matrix[j][i]);
export const apply = (matrix, vector) => matrix.map((row) => inner(row, vector));
export const diagonal = (matrix) => matrix.map((row, k) => row[k]);
export const mapEntries = (matrix, entry) =>
  matrix.map((row, i) => row.map((value, j) => entry(value, i, j)));

export function chain(...factors) {
  return factors.reduce((left, right) => {
    const columns = transpose(right);
    return left.map((row) => apply(columns, row));
  });
}

/** bread·meat·bread' */
export const wrap = (bread, meat) => chain(bread, meat, transpose(bread));

/** By Gauss–Jordan elimination, for a positive definite matrix. */
export function inverse(matrix) {
  const n = matrix.length;
  const work = matrix.map((row, i) => [...row, ...sequence(n, (j) => Number(i === j))]);
  for (let k = 0; k < n; k++) {
    const pivot = work[k].map((value) => value / work[k][k]);
    for (let i = 0; i < n; i++) {
      work[i] = i === k ? pivot : work[i].map((value, j) => value - work[i][k] * pivot[j]);
    }
  }
  return work.map((row) => row.slice(n));
}

/** F with F·F' = matrix, which may be singular. */
export function cholesky(matrix) {
  const factor = table(matrix.length, matrix.length);
  matrix.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      const rest = row[j] - inner(factor[i], factor[j]);
      if (j < i) factor[i][j] = factor[j][j] && rest / factor[j][j];
      else if (rest > 1e-9 * row[i]) factor[i][i] = Math.sqrt(rest);
    }
  });
  return factor;
}

/** To and from the engine's matrices. */
export const pack = (matrix, columns = matrix[0]?.length ?? 0) => ({
  rows: matrix.length,
  columns,
  values: Float64Array.from(matrix.flat()),
});
export const unpack = ({ rows, columns, values }) =>
  table(rows, columns, (i, j) => values[i * columns + j]);
