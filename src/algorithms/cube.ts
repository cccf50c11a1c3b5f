import { columnOf } from "../math/lists.js";
import type { Random } from "../math/random.js";
import type { Batch, Space } from "./algorithm.js";

const MOST_REFUSED_DRAWS = 1_000_000;

/** Draws without a finite likelihood after which a search gives up. */
export const MOST_IMPOSSIBLE_DRAWS = 100_000;

/** Fills a batch with draws from the prior, which is uniform on the part of the unit cube that the space allows. */
export function drawFromPrior({ dimensions, allows }: Space, batch: Batch, random: Random): void {
  const { points } = batch;
  for (let at = 0, refused = 0; at < batch.count * dimensions;) {
    for (let k = 0; k < dimensions; k++) points[at + k] = random.uniform();
    if (!allows || allows(points, at)) {
      at += dimensions;
      refused = 0;
    } else if (++refused === MOST_REFUSED_DRAWS) throw nothingAllowed();
  }
}

/** The error for assertions that leave nothing of the prior. */
export function nothingAllowed(): Error {
  return new RangeError(
    "A million draws from the prior in a row broke the model's assertions. Check that the assertions can all " +
      "hold at once within the priors. If they leave only a sliver, build the constraint into the parameters " +
      "instead: fit a and a positive gap, say, and derive b = a + gap.",
  );
}

/** The error for a likelihood that gave nothing to start from. */
export function nothingPossible(draws: number): Error {
  return new RangeError(
    `The log likelihood was -Infinity at all ${draws} points drawn from the prior, so there is nowhere to start. ` +
      "If it takes the logarithm of a product, add up logarithms instead, as the product underflows to 0. " +
      "Otherwise narrow the priors to where the model is possible.",
  );
}

/** Wraps the periodic coordinates of a point into [0, 1), and says whether the others lie inside the cube. */
export function wrapIntoCube({ dimensions, periodic }: Space, points: Float64Array, at: number): boolean {
  for (let k = 0; k < dimensions; k++) {
    const u = points[at + k];
    if (u > 0 && u < 1) continue;
    if (!periodic[k]) return false;
    points[at + k] = u - Math.floor(u);
  }
  return true;
}

/** The shorter way from `b` to `a` along one coordinate. */
export function separation(a: number, b: number, periodic: boolean): number {
  return periodic ? a - b - Math.round(a - b) : a - b;
}

/**
 * Where to cut each periodic coordinate so that `points` stay in one piece: the middle of their widest gap. Other
 * coordinates get 0.
 */
export function findSeams({ dimensions, periodic }: Space, points: Float64Array): Float64Array {
  return Float64Array.from(periodic, (wraps, k) => {
    if (!wraps) return 0;
    const values = columnOf(points, k, dimensions).sort();
    let widest = 0;
    let seam = 0;
    for (let i = 0; i < values.length; i++) {
      const gap = (i + 1 < values.length ? values[i + 1] : values[0] + 1) - values[i];
      if (gap > widest) [widest, seam] = [gap, (values[i] + gap / 2) % 1];
    }
    return seam;
  });
}

/** Moves a point, in place, to the cube that starts at the seams (`direction` −1) or back from it (+1). */
export function shiftBySeams(seams: Float64Array, direction: 1 | -1, points: Float64Array, at: number): void {
  for (let k = 0; k < seams.length; k++) {
    if (seams[k] === 0) continue;
    const u = points[at + k] + direction * seams[k];
    points[at + k] = u - Math.floor(u);
  }
}

/** A copy of `points` in the cube that starts at the seams. */
export function cutAtSeams(seams: Float64Array, points: Float64Array): Float64Array {
  const cut = points.slice();
  if (seams.every((seam) => seam === 0)) return cut;
  for (let at = 0; at < cut.length; at += seams.length) shiftBySeams(seams, -1, cut, at);
  return cut;
}

export function insideCube(points: Float64Array, at: number, dimensions: number): boolean {
  for (let k = 0; k < dimensions; k++) if (!(points[at + k] > 0 && points[at + k] < 1)) return false;
  return true;
}
