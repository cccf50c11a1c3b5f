import { columnOf, dot, plusMultiple, sumOf } from "../../math/lists.js";
import type { Cloud } from "./cloud.js";

/**
 * Straightens a whitened cloud whose first coordinate, t, steers the others: each is shifted by a multiple of t² − 1,
 * which undoes a banana, and scaled by the exponential of a quadratic in t, which undoes a funnel.
 */
export interface Bend {
  readonly shifts: Float64Array;
  readonly slopes: Float64Array;
  readonly levels: Float64Array;
  readonly flare: number;
  /** The part of t² that goes with t, which is left out of it. */
  readonly skew: number;
}

/** Beyond this many standard deviations there are no points to learn from, so the scale stops changing. */
const REACH = 3.5;
/** A term is kept in part from this many standard errors, as noise would otherwise bend every cloud a little. */
const SIGNIFICANT = 2.5;
/** The standard deviation of ln|z| for a normal z. */
const LOG_SCATTER = Math.PI / Math.sqrt(8);

const clamp = (t: number) => (t > REACH ? REACH : t < -REACH ? -REACH : t);

/** An estimate, or as much of it as stands out from its error (the non-negative garrotte; Breiman 1995). */
export function ifSignificant(estimate: number, error: number): number {
  const ratio = (SIGNIFICANT * error) / Math.abs(estimate);
  return ratio < 1 ? estimate * (1 - ratio ** 4) : 0;
}

/** The weighted least-squares slope of `y` on `x`. */
function slopeOf(x: Float64Array, y: Float64Array, weights: Float64Array): { slope: number; correlation: number } {
  let total = 0;
  let sumX = 0;
  let sumY = 0;
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    total += weight;
    sumX += weight * x[i];
    sumY += weight * y[i];
    xx += weight * x[i] * x[i];
    xy += weight * x[i] * y[i];
    yy += weight * y[i] * y[i];
  }
  const varianceX = xx - (sumX * sumX) / total;
  const covariance = xy - (sumX * sumY) / total;
  const varianceY = yy - (sumY * sumY) / total;
  return { slope: covariance / varianceX || 0, correlation: covariance / Math.sqrt(varianceX * varianceY) || 0 };
}

/**
 * The coordinate on which the others' distance from the centre depends most, if any does. `squared` holds each
 * point's squared distance in all coordinates.
 */
export function findSteering(
  { dimensions, points, weights }: Cloud,
  { centre, covariance, effectiveSize }: { centre: Float64Array; covariance: Float64Array; effectiveSize: number },
  squared: Float64Array,
): number | undefined {
  if (dimensions === 1) return undefined;
  const [bowl, rest] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  let [steering, strongest]: [number | undefined, number] = [undefined, (SIGNIFICANT + 1) ** 2 / effectiveSize];
  for (let k = 0; k < dimensions; k++) {
    const t = standardised(columnOf(points, k, dimensions), centre[k], Math.sqrt(covariance[k * dimensions + k]));
    splitSquares(t, squared, bowl, rest);
    // A solid ball narrows toward its ends too, but the shells see to that.
    const strength =
      slopeOf(t, rest, weights).correlation ** 2 + Math.max(0, slopeOf(bowl, rest, weights).correlation) ** 2;
    if (strength > strongest) [steering, strongest] = [k, strength];
  }
  return steering;
}

function standardised(values: Float64Array, centre: number, spread: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - centre) / spread;
  return values;
}

/** Writes each point's t², and its distance in the other coordinates. */
function splitSquares(t: Float64Array, squared: Float64Array, bowl: Float64Array, rest: Float64Array): void {
  for (let i = 0; i < t.length; i++) rest[i] = Math.sqrt(Math.max(0, squared[i] - (bowl[i] = t[i] * t[i])));
}

export function fitBend({ dimensions, points, weights }: Cloud, effectiveSize: number): Bend {
  const t = columnOf(points, 0, dimensions);
  const bowl = clampedBowl(t);
  // Whitening has already taken out the part of t² that goes with t.
  const skew = slopeOf(t, bowl, weights).slope;
  const curve = plusMultiple(bowl, -skew, t);
  const [shifts, slopes, levels] = [0, 1, 2].map(() => new Float64Array(dimensions));
  const residuals: Float64Array[] = [];
  for (let k = 1; k < dimensions; k++) {
    const z = columnOf(points, k, dimensions);
    const { slope, correlation } = slopeOf(curve, z, weights);
    // In a funnel the far points scatter most, so the usual error would be too small.
    shifts[k] = slope * (ifSignificant(correlation, 1.5 / Math.sqrt(effectiveSize)) / correlation || 0);
    residuals[k] = plusMultiple(z, -shifts[k], curve);
    slopes[k] = slopeOf(t, logSizes(residuals[k]), weights).slope;
  }
  const error = LOG_SCATTER / Math.sqrt(effectiveSize);
  const common = ifSignificant(sumOf(slopes) / (dimensions - 1), error / Math.sqrt(dimensions - 1));
  const rest = new Float64Array(t.length);
  for (let k = 1; k < dimensions; k++) {
    slopes[k] = common + ifSignificant(slopes[k] - common, error);
    squareAndScale(residuals[k], slopes[k], t, rest);
  }

  const fitted = slopeOf(curve, logSizes(rest), weights);
  const flare = fitted.correlation > SIGNIFICANT / Math.sqrt(effectiveSize) ? fitted.slope / 2 : 0;
  const flared = flaredWeights(weights, flare, curve);
  for (let k = 1; k < dimensions; k++) levels[k] = Math.log(dot(flared, residuals[k]) / sumOf(weights)) / 2;
  return { shifts, slopes, levels, flare, skew };
}

/** Clamps `t` in place, and gives t² − 1. */
function clampedBowl(t: Float64Array): Float64Array {
  const bowl = new Float64Array(t.length);
  for (let i = 0; i < t.length; i++) {
    const along = (t[i] = clamp(t[i]));
    bowl[i] = along * along - 1;
  }
  return bowl;
}

function logSizes(values: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) logs[i] = Math.log(Math.abs(values[i]) + 1e-300);
  return logs;
}

/** Replaces each residual by its square over that of the scale e^(`slope` t), and adds it to `sums`. */
function squareAndScale(residuals: Float64Array, slope: number, t: Float64Array, sums: Float64Array): void {
  for (let i = 0; i < t.length; i++) sums[i] += residuals[i] *= residuals[i] * Math.exp(-2 * slope * t[i]);
}

function flaredWeights(weights: Float64Array, flare: number, curve: Float64Array): Float64Array {
  if (flare === 0) return weights;
  const flared = new Float64Array(weights.length);
  for (let i = 0; i < weights.length; i++) flared[i] = weights[i] * Math.exp(-2 * flare * curve[i]);
  return flared;
}

/** Straightens `z` in place, and gives the factor by which that changes its density. */
export function straighten({ shifts, slopes, levels, flare, skew }: Bend, z: Float64Array): number {
  const t = clamp(z[0]);
  const curve = t * t - 1 - skew * t;
  let factor = 1;
  for (let k = 1; k < z.length; k++) {
    const squeeze = Math.exp(-levels[k] - slopes[k] * t - flare * curve);
    z[k] = (z[k] - shifts[k] * curve) * squeeze;
    factor *= squeeze;
  }
  return factor;
}

/** The inverse of {@link straighten}. */
export function bendBack({ shifts, slopes, levels, flare, skew }: Bend, z: Float64Array): void {
  const t = clamp(z[0]);
  const curve = t * t - 1 - skew * t;
  for (let k = 1; k < z.length; k++)
    z[k] = z[k] * Math.exp(levels[k] + slopes[k] * t + flare * curve) + shifts[k] * curve;
}
