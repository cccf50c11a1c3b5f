import { columnOf } from "../../math/lists.js";
import { normalCdf } from "../../math/special/normal.js";
import { weightedQuantiles } from "../../math/weighted.js";
import type { Cloud } from "./cloud.js";

/** Makes one skewed coordinate normal, by straight lines between its quantiles. */
export interface Warp {
  readonly axis: number;
  /** The coordinate's values at the normal scores of `SCORES`. */
  readonly knots: Float64Array;
}

const SCORES = [-4, -2, -1, 0, 1, 2, 4];
const LAST = SCORES.length - 2;
const SHARES = SCORES.slice(1, -1).map(normalCdf);
/** Standard errors of skewness from which a warp gains more than its noise costs. */
const SIGNIFICANT = 4;
const FEWEST_POINTS = 80;

/**
 * Warps for those coordinates of a whitened cloud that are clearly skewed. One that steers a bend always gets a warp,
 * with tails twice as long: a region that once loses the tip of a funnel does not find it again.
 */
export function fitWarps({ dimensions, points, weights }: Cloud, effectiveSize: number, isBent: boolean): Warp[] {
  const warps: Warp[] = [];
  for (let axis = 0; axis < dimensions && effectiveSize >= FEWEST_POINTS; axis++) {
    const column = columnOf(points, axis, dimensions);
    const steers = isBent && axis === 0;
    if (!steers && Math.abs(meanCube(column, weights)) < Math.max(0.1, SIGNIFICANT * Math.sqrt(6 / effectiveSize)))
      continue;
    const inner = weightedQuantiles(column, weights, SHARES);
    const gaps = [1, 2, 3, 4].map((k) => inner[k] - inner[k - 1]);
    if (!gaps.every((gap) => gap > 1e-3)) continue;
    // A tail that has been widening goes on widening; one that has been narrowing is not trusted to.
    const beyond = (outer: number, next: number) =>
      (steers ? 4 : 2) * outer * Math.min(Math.max(outer / next, 1), 2) ** 1.25;
    warps.push({
      axis,
      knots: Float64Array.of(inner[0] - beyond(gaps[0], gaps[1]), ...inner, inner[4] + beyond(gaps[3], gaps[2])),
    });
  }
  return warps;
}

function meanCube(values: Float64Array, weights: Float64Array): number {
  let total = 0;
  let cubes = 0;
  for (let i = 0; i < weights.length; i++) {
    const z = values[i];
    total += weights[i];
    cubes += weights[i] * z * z * z;
  }
  return cubes / total;
}

/** Makes the warped coordinates of `z` normal in place, and gives the factor by which that changes its density. */
export function unskewAll(warps: readonly Warp[], z: Float64Array): number {
  let factor = 1;
  for (let w = 0; w < warps.length; w++) factor *= unskew(warps[w], z);
  return factor;
}

function unskew({ axis, knots }: Warp, z: Float64Array): number {
  let piece = 0;
  while (piece < LAST && z[axis] > knots[piece + 1]) piece++;
  const slope = (SCORES[piece + 1] - SCORES[piece]) / (knots[piece + 1] - knots[piece]);
  z[axis] = SCORES[piece] + slope * (z[axis] - knots[piece]);
  return slope;
}

/** Undoes one warp. */
export function skewBack({ axis, knots }: Warp, z: Float64Array): void {
  let piece = 0;
  while (piece < LAST && z[axis] > SCORES[piece + 1]) piece++;
  z[axis] =
    knots[piece] +
    ((knots[piece + 1] - knots[piece]) * (z[axis] - SCORES[piece])) / (SCORES[piece + 1] - SCORES[piece]);
}
