import { SparseBuilder, type SparseMatrix } from "../../core/sparse.js";
import type { Operator } from "./solver.js";

/** By row: the place of its diagonal entry. */
export function diagonalPlaces({ rowCount, start, columns }: SparseMatrix): Uint32Array {
  const places = new Uint32Array(rowCount);
  for (let row = 0; row < rowCount; row++) for (places[row] = start[row]; columns[places[row]] < row; ) places[row]++;
  return places;
}

/** The matrix with zeros where its incomplete LU would drop fill. Repeated, it reaches the pattern of the exact LU. */
export function withFill(matrix: SparseMatrix): SparseMatrix {
  const { rowCount, start, columns, values } = matrix;
  const diagonal = diagonalPlaces(matrix);
  const builder = new SparseBuilder(rowCount);
  for (let i = 0; i < rowCount; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) builder.add(columns[k], values[k]);
    for (let k = start[i]; k < diagonal[i]; k++)
      for (let l = diagonal[columns[k]] + 1; l < start[columns[k] + 1]; l++) builder.add(columns[l], 0);
    builder.endRow();
  }
  return builder.finish();
}

/** Incomplete LU without fill, of the matrix with `shift` added to its diagonal. It is exact for a triangular one. */
export function incompleteLu(matrix: SparseMatrix, shift: Float64Array): Operator {
  const { rowCount: size, start, columns } = matrix;
  const values = Float64Array.from(matrix.values);
  const diagonal = diagonalPlaces(matrix);
  const placeOf = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    values[diagonal[i]] += shift[i];
    const whole = values[diagonal[i]];
    for (let k = start[i]; k < start[i + 1]; k++) placeOf[columns[k]] = k;
    for (let k = start[i]; k < diagonal[i]; k++) {
      const j = columns[k];
      values[k] *= values[diagonal[j]];
      for (let l = diagonal[j] + 1; l < start[j + 1]; l++) {
        if (placeOf[columns[l]] >= 0) values[placeOf[columns[l]]] -= values[k] * values[l];
      }
    }
    for (let k = start[i]; k < start[i + 1]; k++) placeOf[columns[k]] = -1;
    values[diagonal[i]] = 1 / (values[diagonal[i]] > 1e-13 * Math.abs(whole) ? values[diagonal[i]] : whole);
  }
  return {
    size,
    apply(b, x) {
      for (let i = 0; i < size; i++) {
        let sum = b[i];
        for (let k = start[i], end = diagonal[i]; k < end; k++) sum -= values[k] * x[columns[k]];
        x[i] = sum;
      }
      for (let i = size - 1; i >= 0; i--) {
        let sum = x[i];
        for (let k = diagonal[i] + 1, end = start[i + 1]; k < end; k++) sum -= values[k] * x[columns[k]];
        x[i] = sum * values[diagonal[i]];
      }
    },
  };
}
