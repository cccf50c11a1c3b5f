/**
 * Loops over lists of numbers. A typed array's own `map`, `reduce` and `from` box every value, which takes ten times as
 * long. And a loop written out in a long function makes V8 compile all of that function, often several times over.
 */

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function sumOfSquares(values: Float64Array): number {
  return dot(values, values);
}

/** −Infinity for no values. */
export function largestOf(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > largest) largest = values[i];
  return largest;
}

export function dividedBy(values: Float64Array, divisor: number): Float64Array {
  const quotients = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) quotients[i] = values[i] / divisor;
  return quotients;
}

export function negated(values: Float64Array): Float64Array {
  return dividedBy(values, -1);
}

/** `a` + `factor` × `b`, as long as `a`. */
export function plusMultiple(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const sums = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sums[i] = a[i] + factor * b[i];
  return sums;
}

/** The weighted mean of two lists, where the second has this share. */
export function blend(first: Float64Array, second: Float64Array, share: number): Float64Array {
  const blended = new Float64Array(first.length);
  for (let i = 0; i < first.length; i++) blended[i] = (1 - share) * first[i] + share * second[i];
  return blended;
}

export function concatenate(pieces: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** Coordinate `k` of every row of `points`. */
export function columnOf(points: Float64Array, k: number, dimensions: number): Float64Array {
  const column = new Float64Array(points.length / dimensions);
  for (let i = 0; i < column.length; i++) column[i] = points[i * dimensions + k];
  return column;
}

/** 0, 1, 2 and so on. */
export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let i = 0; i < count; i++) rows[i] = i;
  return rows;
}

/** Where the values are `least` or more. */
export function rowsAtLeast(values: Float64Array, least: number): Int32Array {
  const rows = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= least) rows[count++] = i;
  return rows.subarray(0, count);
}

/** The `count` largest values in rising order, without sorting the rest. */
export function largestFew(values: Float64Array, count: number): Float64Array {
  const heap = values.slice(0, count).sort();
  for (let i = heap.length; i < values.length; i++) if (values[i] > heap[0]) replaceLeast(heap, values[i]);
  return heap.sort();
}

function replaceLeast(heap: Float64Array, value: number): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (heap[child] >= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
}

/** Puts `rows` in the order of falling `keys[row]`, by merging, so that ties keep their order. It reuses `rows`. */
export function sortFalling(rows: Int32Array, keys: Float64Array): Int32Array {
  let spare: Int32Array = new Int32Array(rows.length);
  for (let width = 1; width < rows.length; width *= 2) {
    mergePairs(rows, spare, width, keys);
    [rows, spare] = [spare, rows];
  }
  return rows;
}

function mergePairs(from: Int32Array, to: Int32Array, width: number, keys: Float64Array): void {
  for (let at = 0; at < from.length;) {
    const middle = Math.min(at + width, from.length);
    const end = Math.min(middle + width, from.length);
    let left = at;
    let right = middle;
    while (left < middle && right < end) {
      // Arithmetic, as a branch here would be mispredicted half the time.
      const isRight = +(keys[from[right]] > keys[from[left]]);
      to[at++] = from[left + (right - left) * isRight];
      right += isRight;
      left += 1 - isRight;
    }
    while (left < middle) to[at++] = from[left++];
    while (right < end) to[at++] = from[right++];
  }
}
