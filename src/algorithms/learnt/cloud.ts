import { blend, sumOf, sumOfSquares } from "../../math/lists.js";
import { addScatter, choleskyFactor, type Frame, logScaleOf, takeRows } from "../../math/matrix.js";

/** Weighted points to learn from. */
export interface Cloud {
  readonly dimensions: number;
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The weighted moments of a cloud. */
export interface Spread {
  readonly weight: number;
  readonly effectiveSize: number;
  readonly centre: Float64Array;
  readonly covariance: Float64Array;
}

/** One piece of a mixture. */
export interface Blob extends Spread, Frame {
  /** The expected ln(density) of new points under a normal of this shape, times their weight. */
  readonly score: number;
}

export function partOf({ dimensions, points, weights }: Cloud, rows: Int32Array): Cloud {
  return { dimensions, points: takeRows(points, rows, dimensions), weights: takeRows(weights, rows, 1) };
}

export function spreadOf({ dimensions, points, weights }: Cloud): Spread {
  const weight = sumOf(weights);
  const centre = centreOf(points, weights, weight, dimensions);
  const covariance = new Float64Array(dimensions * dimensions);
  addScatter(covariance, points, centre, weights, weight);
  return { weight, effectiveSize: (weight * weight) / sumOfSquares(weights), centre, covariance };
}

function centreOf(points: Float64Array, weights: Float64Array, total: number, dimensions: number): Float64Array {
  const centre = new Float64Array(dimensions);
  for (let k = 0; k < dimensions; k++) {
    const first = points[k];
    let sum = 0;
    for (let i = 0, at = k; i < weights.length; i++, at = (at + dimensions) | 0)
      sum += weights[i] * (points[at] - first);
    centre[k] = first + sum / total;
  }
  return centre;
}

/** With fewer points than this, a piece takes its shape mostly from `fallback`. */
export function fewestForShape(dimensions: number): number {
  return 2 * dimensions + 4;
}

export function blobOf(spread: Spread, fallback: Float64Array): Blob {
  const { weight, effectiveSize, centre } = spread;
  const dimensions = centre.length;
  const borrowed = Math.min(1, ((dimensions + 2) / effectiveSize) ** 3);
  const covariance = blend(spread.covariance, fallback, borrowed);
  const factor = choleskyFactor(covariance, dimensions);
  // New points lie further out than those that a covariance was fitted to, by the mean of an inverse Wishart.
  const size = Math.max(effectiveSize, fewestForShape(dimensions));
  const optimism = (dimensions / 2) * ((size + 1) / (size - dimensions - 2) - 1);
  const score = weight * (Math.log(weight) - logScaleOf({ centre, factor }) - optimism);
  return { weight, effectiveSize, centre, covariance, factor, score };
}
