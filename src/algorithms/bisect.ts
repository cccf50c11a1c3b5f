import { dividedBy, plusMultiple, sumOfSquares } from "../math/lists.js";
import type { Frame } from "../math/matrix.js";

const REFINEMENTS = 8;

/** The rows on each side of a cut. */
export type Halves = [Int32Array, Int32Array];

/**
 * Cuts a cloud in two by 2-means on its whitened points, so that the cut does not depend on units. Whitening gives
 * every direction the same spread, which leaves 2-means with no hint; so it starts from two cuts that often separate
 * modes, across the longest axis and across the least peaked coordinate. Gives both endings, the cleaner first.
 */
export function bisections(points: Float64Array, whitened: Float64Array, frame: Frame): [Halves, Halves] {
  const { centre } = frame;
  const first = sidesOf(points, centre, longestAxis(points, frame));
  const second = sidesOf(points, centre, flattestAxis(points, centre));
  const isInOrder = refine(whitened, centre.length, first) >= refine(whitened, centre.length, second);
  return isInOrder ? [halvesOf(first), halvesOf(second)] : [halvesOf(second), halvesOf(first)];
}

/** Writes each row at both ends and keeps one, as a branch on its side would be mispredicted half the time. */
function halvesOf(sides: Uint8Array): Halves {
  const rows = new Int32Array(sides.length);
  let low = 0;
  for (let i = 0, high = sides.length - 1; i < sides.length; i++) {
    rows[low] = rows[high] = i;
    low += 1 - sides[i];
    high -= sides[i];
  }
  return [rows.subarray(0, low), rows.subarray(low).reverse()];
}

function sidesOf(points: Float64Array, centre: Float64Array, axis: Float64Array): Uint8Array {
  const sides = new Uint8Array(points.length / centre.length);
  for (let i = 0, at = 0; i < sides.length; i++) {
    let sum = 0;
    for (let k = 0; k < axis.length; k++, at = (at + 1) | 0) sum += (points[at] - centre[k]) * axis[k];
    sides[i] = +(sum > 0);
  }
  return sides;
}

/** A few rounds of the power method: the axis only has to be roughly right. */
function longestAxis(points: Float64Array, { centre, factor }: Frame): Float64Array {
  const dimensions = centre.length;
  let axis = plusMultiple(points.subarray(0, dimensions), -1, centre);
  for (let round = 0; round < 3; round++) {
    const next = new Float64Array(dimensions);
    for (let column = 0; column < dimensions; column++) {
      let reach = 0;
      for (let k = column; k < dimensions; k++) reach += factor[k * dimensions + column] * axis[k];
      for (let k = column; k < dimensions; k++) next[k] += reach * factor[k * dimensions + column];
    }
    axis = dividedBy(next, Math.sqrt(sumOfSquares(next)) || 1);
  }
  return axis;
}

/** The coordinate whose kurtosis is closest to the least that its skewness allows, which two spikes reach. */
function flattestAxis(points: Float64Array, centre: Float64Array): Float64Array {
  const dimensions = centre.length;
  let flattest = 0;
  let least = Infinity;
  for (let k = 0; k < dimensions; k++) {
    const middle = centre[k];
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let at = k; at < points.length; at = (at + dimensions) | 0) {
      const offset = points[at] - middle;
      const squared = offset * offset;
      second += squared;
      third += squared * offset;
      fourth += squared * squared;
    }
    const excess = (fourth - (third * third) / second) / (second * second);
    if (!(excess < least)) continue;
    flattest = k;
    least = excess;
  }
  const axis = new Float64Array(dimensions);
  axis[flattest] = 1;
  return axis;
}

/** Lloyd's iterations on `sides`. Gives the variance between the halves, which reaches 1 for two distant modes. */
function refine(whitened: Float64Array, dimensions: number, sides: Uint8Array): number {
  const total = sides.length;
  const upper = upperSums(whitened, dimensions, sides);
  let separation = 0;
  for (let round = 0; round < REFINEMENTS; round++) {
    const count = upper[dimensions];
    if (count === 0 || count === total) return 0;
    // The whole cloud has mean zero, so the two means are sum / count and −sum / (total − count).
    const sum = upper.slice(0, dimensions);
    const squared = sumOfSquares(sum);
    separation = squared / (count * (total - count));
    const midway = (squared * (1 / count - 1 / (total - count))) / 2;
    if (changeSides(whitened, sum, midway, sides, upper) <= total / 50) break;
  }
  return separation;
}

/** The sum of the points on the upper side, and then their number. */
function upperSums(points: Float64Array, dimensions: number, sides: Uint8Array): Float64Array {
  const sums = new Float64Array(dimensions + 1);
  for (let k = 0; k < dimensions; k++) {
    let sum = 0;
    let count = 0;
    for (let i = 0, at = k; i < sides.length; i++, at = (at + dimensions) | 0) {
      sum += sides[i] * points[at];
      count = (count + sides[i]) | 0;
    }
    sums[k] = sum;
    sums[dimensions] = count;
  }
  return sums;
}

/** Puts each point on its side of a plane, keeps `upper` up to date, and gives how many moved. */
function changeSides(
  points: Float64Array,
  normal: Float64Array,
  midway: number,
  sides: Uint8Array,
  upper: Float64Array,
): number {
  const dimensions = normal.length;
  let moved = 0;
  for (let i = 0, at = 0; i < sides.length; i++, at = (at + dimensions) | 0) {
    let reach = 0;
    for (let k = 0; k < dimensions; k++) reach += points[(at + k) | 0] * normal[k];
    const change = +(reach > midway) - sides[i];
    if (change === 0) continue;
    moved++;
    sides[i] += change;
    upper[dimensions] += change;
    for (let k = 0; k < dimensions; k++) upper[k] += change * points[at + k];
  }
  return moved;
}
