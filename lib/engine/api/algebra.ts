/** Row-major. Either size may be 0. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export interface MultiplyRequest {
  left: Matrix;
  right: Matrix;
  transposeLeft: boolean;
  transposeRight: boolean;
}

export interface Inverse {
  inverse: Matrix;
  inverseFactor: Matrix;
  dependent: Uint32Array;
}
