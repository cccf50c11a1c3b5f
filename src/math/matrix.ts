/** Small dense algebra for hot loops. Points are stored row after row, and so are square matrices. */

export interface Moments {
  readonly mean: Float64Array;
  /** Divided by the number of points, not by one less. */
  readonly covariance: Float64Array;
}

/** The mean and covariance of the rows of `points`. */
export function momentsOf(points: Float64Array, dimensions: number): Moments {
  const count = points.length / dimensions;
  const mean = meanOf(points, dimensions);
  const covariance = new Float64Array(dimensions * dimensions);
  addScatter(covariance, points, mean, undefined, 1);
  for (let j = 0; j < dimensions; j++) {
    for (let k = 0; k <= j; k++) covariance[k * dimensions + j] = covariance[j * dimensions + k] /= count;
  }
  return { mean, covariance };
}

/** The mean of the rows. Summing about the first keeps a cloud far narrower than its distance from zero accurate. */
export function meanOf(points: Float64Array, dimensions: number): Float64Array {
  const mean = new Float64Array(dimensions);
  for (let k = 0; k < dimensions; k++) {
    const first = points[k];
    let sum = 0;
    for (let at = k; at < points.length; at = (at + dimensions) | 0) sum += points[at] - first;
    mean[k] = first + sum / (points.length / dimensions);
  }
  return mean;
}

/** Kept between calls, since making it would cost more than a small sum. */
let scatterRoom: Float64Array = new Float64Array(0);

/**
 * Adds (weight / `total`) (point − `centre`)(point − `centre`)ᵀ for each row of `points` to the lower triangle of `sum`.
 * Without `weights`, each is 1. Reading an entry costs more than using it, so four points and two rows go together.
 */
export function addScatter(
  sum: Float64Array,
  points: Float64Array,
  centre: Float64Array,
  weights: Float64Array | undefined,
  total: number,
): void {
  const dimensions = centre.length;
  const count = points.length / dimensions;
  // Coordinate k of the four points is at 4k. Missing points weigh nothing.
  const offsets = (scatterRoom = withRoom(scatterRoom, 4 * dimensions));
  const shares = new Float64Array(4);
  for (let i = 0; i < count; i += 4) {
    for (let n = 0; n < 4; n++) {
      const point = i + n < count ? i + n : i;
      shares[n] = i + n < count ? (weights ? weights[point] : 1) / total : 0;
      for (let k = 0, at = point * dimensions; k < dimensions; k++) offsets[4 * k + n] = points[at + k] - centre[k];
    }
    addFourProducts(sum, offsets, shares, dimensions);
  }
}

function addFourProducts(sum: Float64Array, offsets: Float64Array, shares: Float64Array, dimensions: number): void {
  const odd = dimensions & 1;
  if (odd) for (let n = 0; n < 4; n++) sum[0] += shares[n] * offsets[n] * offsets[n];
  for (let j = odd; j < dimensions; j += 2) {
    const a0 = shares[0] * offsets[4 * j];
    const a1 = shares[1] * offsets[4 * j + 1];
    const a2 = shares[2] * offsets[4 * j + 2];
    const a3 = shares[3] * offsets[4 * j + 3];
    const b0 = shares[0] * offsets[4 * j + 4];
    const b1 = shares[1] * offsets[4 * j + 5];
    const b2 = shares[2] * offsets[4 * j + 6];
    const b3 = shares[3] * offsets[4 * j + 7];
    // The `| 0`s spare the compiled loop its overflow checks.
    const upper = (j * dimensions) | 0;
    const lower = (upper + dimensions) | 0;
    for (let k = 0; k <= j + 1; k++) {
      const x0 = offsets[k << 2];
      const x1 = offsets[(k << 2) | 1];
      const x2 = offsets[(k << 2) | 2];
      const x3 = offsets[(k << 2) | 3];
      if (k <= j) sum[(upper + k) | 0] = sum[(upper + k) | 0] + a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3;
      sum[(lower + k) | 0] = sum[(lower + k) | 0] + b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3;
    }
  }
}

/**
 * The lower triangle L with L Lᵀ = `covariance`. A direction with no spread gets the least that rounding allows, so
 * the factor of a flat cloud can still be inverted.
 */
export function choleskyFactor(covariance: Float64Array, dimensions: number): Float64Array {
  const factor = new Float64Array(dimensions * dimensions);
  for (let j = 0; j < dimensions; j++) {
    for (let k = 0; k <= j; k++) {
      const entry = covariance[j * dimensions + k];
      let rest = entry;
      for (let m = 0; m < k; m++) rest -= factor[j * dimensions + m] * factor[k * dimensions + m];
      factor[j * dimensions + k] =
        k < j ? rest / factor[k * dimensions + k] : Math.sqrt(Math.max(rest, 1e-14 * entry, 1e-300));
    }
  }
  return factor;
}

/** An affine frame: a point is `centre + factor · z`, with `factor` lower triangular. */
export interface Frame {
  readonly centre: Float64Array;
  readonly factor: Float64Array;
}

/** The frame in which the rows of `points` have zero mean and unit covariance. */
export function frameOf(points: Float64Array, dimensions: number): Frame {
  const { mean, covariance } = momentsOf(points, dimensions);
  return { centre: mean, factor: choleskyFactor(covariance, dimensions) };
}

/** The lower triangle of `scale` times the covariance that a frame stands for. */
export function covarianceOf({ centre, factor }: Frame, scale: number): Float64Array {
  const dimensions = centre.length;
  const covariance = new Float64Array(factor.length);
  for (let j = 0; j < dimensions; j++) {
    for (let k = 0; k <= j; k++) {
      let sum = 0;
      for (let m = 0; m <= k; m++) sum += factor[j * dimensions + m] * factor[k * dimensions + m];
      covariance[j * dimensions + k] = scale * sum;
    }
  }
  return covariance;
}

/** Writes the frame's coordinates of the point at `at` into `z`, and returns their squared length. */
export function intoFrame({ centre, factor }: Frame, points: Float64Array, at: number, z: Float64Array): number {
  const dimensions = centre.length;
  let squared = 0;
  if (dimensions & 1) {
    const only = (z[0] = (points[at] - centre[0]) / factor[0]);
    squared = only * only;
  }
  // Two rows at a time, so that neither sum waits for its last term.
  for (let j = dimensions & 1; j < dimensions; j += 2) {
    const upper = (j * dimensions) | 0;
    const lower = (upper + dimensions) | 0;
    let first = points[at + j] - centre[j];
    let second = points[at + j + 1] - centre[j + 1];
    for (let k = 0; k < j; k++) {
      const known = z[k];
      first -= factor[(upper + k) | 0] * known;
      second -= factor[(lower + k) | 0] * known;
    }
    z[j] = first /= factor[upper + j];
    z[j + 1] = second = (second - factor[lower + j] * first) / factor[lower + j + 1];
    squared = squared + first * first + second * second;
  }
  return squared;
}

/** The frame's coordinates of every point. Four go together, so that each entry of the factor is read once for them all. */
export function whiten({ centre, factor }: Frame, points: Float64Array): Float64Array {
  const dimensions = centre.length;
  const whitened = new Float64Array(points.length);
  const last = points.length - dimensions;
  for (let a = 0; a <= last; a += 4 * dimensions) {
    // Missing points repeat the last.
    const b = Math.min(a + dimensions, last);
    const c = Math.min(b + dimensions, last);
    const d = Math.min(c + dimensions, last);
    for (let j = 0, row = 0; j < dimensions; j++, row = (row + dimensions) | 0) {
      const middle = centre[j];
      let restA = points[(a + j) | 0] - middle;
      let restB = points[(b + j) | 0] - middle;
      let restC = points[(c + j) | 0] - middle;
      let restD = points[(d + j) | 0] - middle;
      for (let k = 0; k < j; k++) {
        const entry = factor[(row + k) | 0];
        restA -= entry * whitened[(a + k) | 0];
        restB -= entry * whitened[(b + k) | 0];
        restC -= entry * whitened[(c + k) | 0];
        restD -= entry * whitened[(d + k) | 0];
      }
      const scale = 1 / factor[(row + j) | 0];
      whitened[(a + j) | 0] = restA * scale;
      whitened[(b + j) | 0] = restB * scale;
      whitened[(c + j) | 0] = restC * scale;
      whitened[(d + j) | 0] = restD * scale;
    }
  }
  return whitened;
}

/** The squared length of each row. */
export function squaredLengths(points: Float64Array, dimensions: number): Float64Array {
  const lengths = new Float64Array(points.length / dimensions);
  for (let i = 0, at = 0; i < lengths.length; i++) {
    let squared = 0;
    for (let k = 0; k < dimensions; k++, at++) squared += points[at] * points[at];
    lengths[i] = squared;
  }
  return lengths;
}

/** Writes the point whose coordinates in the frame are `scale · z` into `points` at `at`. */
export function outOfFrame(frame: Frame, z: Float64Array, scale: number, points: Float64Array, at: number): void {
  const { centre, factor } = frame;
  const dimensions = centre.length;
  timesTriangle(factor, dimensions, z, 0, points, at);
  for (let j = 0; j < dimensions; j++) points[at + j] = centre[j] + scale * points[at + j];
}

/** Writes the lower triangle `factor` times the vector at `from` in `z` into `out` at `to`. It may not overwrite that vector. */
export function timesTriangle(
  factor: Float64Array,
  dimensions: number,
  z: Float64Array,
  from: number,
  out: Float64Array,
  to: number,
): void {
  if (dimensions & 1) out[to] = factor[0] * z[from];
  for (let j = dimensions & 1; j < dimensions; j += 2) {
    const upper = (j * dimensions) | 0;
    const lower = (upper + dimensions) | 0;
    let first = 0;
    let second = 0;
    for (let k = 0; k <= j; k++) {
      const entry = z[(from + k) | 0];
      first += factor[(upper + k) | 0] * entry;
      second += factor[(lower + k) | 0] * entry;
    }
    out[to + j] = first;
    out[to + j + 1] = second + factor[lower + j + 1] * z[from + j + 1];
  }
}

/** ln of the volume that the frame gives to a unit volume of its own coordinates. */
export function logScaleOf({ centre, factor }: Frame): number {
  let sum = 0;
  for (let k = 0; k < centre.length; k++) sum += Math.log(factor[k * centre.length + k]);
  return sum;
}

/** Copies one row. For the short rows of a hot loop this beats `set(subarray())`, which allocates. */
export function copyRow(from: Float64Array, row: number, to: Float64Array, toRow: number, dimensions: number): void {
  const source = row * dimensions;
  const target = toRow * dimensions;
  for (let k = 0; k < dimensions; k++) to[target + k] = from[source + k];
}

/** The listed rows of `points`, as a new array. */
export function takeRows(points: Float64Array, rows: Int32Array, dimensions: number): Float64Array {
  const taken = new Float64Array(rows.length * dimensions);
  for (let i = 0, to = 0; i < rows.length; i++) {
    let from = (rows[i] * dimensions) | 0;
    for (const end = (to + dimensions) | 0; to < end; to++, from = (from + 1) | 0) taken[to] = points[from];
  }
  return taken;
}

/** `array` if it holds `length` entries; otherwise a copy with room to spare. */
export function withRoom(array: Float64Array, length: number): Float64Array {
  if (length <= array.length) return array;
  const larger = new Float64Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
