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
  /** Zero in the rows and columns of `dependent`. */
  inverse: Matrix;
  /** F⁻¹ for the Cholesky factor F. */
  inverseFactor: Matrix;
  /** Columns that those before them explain. */
  dependent: Uint32Array;
}
