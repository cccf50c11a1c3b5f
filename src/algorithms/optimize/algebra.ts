/** Dense algebra for the local methods. A matrix is a list of its columns. */
import { dot } from "../../math/lists.js";

/** The Euclidean length, also of a vector whose squares would overflow or underflow. */
export function norm(vector: Float64Array): number {
  const squared = dot(vector, vector);
  if (squared > 1e-280 && squared < Infinity) return Math.sqrt(squared);
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!(largest > 0 && largest < Infinity)) return largest;
  return largest * Math.sqrt(vector.reduce((sum, value) => sum + (value / largest) ** 2, 0));
}

/** Adds `factor · vector` to `target`, and gives `target`. */
export function addTo(target: Float64Array, factor: number, vector: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] += factor * vector[i];
  return target;
}

/** Adds the matrix times `factors` to `target`, and gives `target`. */
export function addProduct(
  target: Float64Array,
  columns: readonly Float64Array[],
  factors: Float64Array,
): Float64Array {
  columns.forEach((column, j) => addTo(target, factors[j], column));
  return target;
}

/** The transpose of the matrix times `vector`. */
export function dots(columns: readonly Float64Array[], vector: Float64Array): Float64Array {
  const products = new Float64Array(columns.length);
  for (let j = 0; j < columns.length; j++) products[j] = dot(columns[j], vector);
  return products;
}

/** R of the QR factorisation, by Householder reflections. It overwrites the columns. */
export function triangulate(columns: readonly Float64Array[]): Float64Array[] {
  const size = Math.min(columns.length, columns[0].length);
  for (let j = 0; j < size; j++) {
    const mirror = columns[j].subarray(j);
    const length = mirror[0] < 0 ? -norm(mirror) : norm(mirror);
    if (length === 0) continue;
    for (let i = 0; i < mirror.length; i++) mirror[i] /= length;
    mirror[0] += 1;
    for (let k = j + 1; k < columns.length; k++) {
      const rest = columns[k].subarray(j);
      addTo(rest, -dot(mirror, rest) / mirror[0], mirror);
    }
    mirror.fill(0)[0] = -length;
  }
  return columns.map((column) => column.slice(0, size));
}

/** One term of a singular value decomposition: the matrix takes the unit vector `direction` to `image`. */
export interface Singular {
  readonly value: number;
  readonly direction: Float64Array;
  readonly image: Float64Array;
}

const MOST_SWEEPS = 40;

/** By one-sided Jacobi rotations, which keep small values accurate however the columns are scaled. */
export function singularValues(columns: readonly Float64Array[]): Singular[] {
  const images = columns.map((column) => column.slice());
  const directions = columns.map((_, j) => new Float64Array(columns.length).fill(1, j, j + 1));
  for (let sweep = 0, isTurned = true; isTurned && sweep < MOST_SWEEPS; sweep++) {
    isTurned = false;
    for (let j = 0; j < images.length; j++) {
      for (let k = 0; k < j; k++) {
        const [a, b, overlap] = [dot(images[j], images[j]), dot(images[k], images[k]), dot(images[j], images[k])];
        if (!(Math.abs(overlap) > 1e-15 * Math.sqrt(a) * Math.sqrt(b)) || Math.min(a, b) < 1e-290) continue;
        const cotangent = (b - a) / (2 * overlap);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        rotate(images[j], images[k], tangent);
        rotate(directions[j], directions[k], tangent);
        isTurned = true;
      }
    }
  }
  return images.map((image, j) => ({ value: norm(image), direction: directions[j], image }));
}

function rotate(a: Float64Array, b: Float64Array, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  for (let i = 0; i < a.length; i++) {
    const held = a[i];
    a[i] = cosine * (held - tangent * b[i]);
    b[i] = cosine * (b[i] + tangent * held);
  }
}

/** The inverse of a small symmetric matrix, by Gauss–Jordan elimination. A singular one gives values that are not finite. */
export function invertSymmetric(matrix: readonly Float64Array[]): Float64Array[] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => {
    const widened = new Float64Array(2 * size).fill(1, size + i, size + i + 1);
    widened.set(row);
    return widened;
  });
  for (let j = 0; j < size; j++) {
    let pivot = j;
    for (let i = j + 1; i < size; i++) if (Math.abs(rows[i][j]) > Math.abs(rows[pivot][j])) pivot = i;
    [rows[j], rows[pivot]] = [rows[pivot], rows[j]];
    const [row, lead] = [rows[j], rows[j][j]];
    for (let k = j; k < 2 * size; k++) row[k] /= lead;
    for (let i = 0; i < size; i++) if (i !== j && rows[i][j] !== 0) addTo(rows[i], -rows[i][j], row);
  }
  return rows.map((row) => row.subarray(size));
}
