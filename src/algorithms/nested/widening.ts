import { dividedBy } from "../../math/lists.js";
import type { Integral, Run } from "./run.js";
import { VOLUME_ERROR_LIMIT, worstVolumeNoise } from "./volume-noise.js";

/** Live points to add, from before the run's point `first` until past its point `last`. */
export interface Widening {
  readonly first: number;
  readonly last: number;
  readonly livePoints: number;
}

/** The share at each end that a batch leaves out. */
export const TAIL = 0.02;
/** Aiming a little past a target saves a second batch. */
export const MARGIN = 1.1;
const MOST_GROWTH = 10;

/** The live points to add to those that a run has, for an effect `factor` times as great; but `fewest` at least. */
export function toAdd(have: number, factor: number, fewest: number): number {
  return Math.max(fewest, Math.ceil(have * (Math.min(factor, MOST_GROWTH) - 1)));
}

/** A batch across the points by their `shares`, if they have too few live points by a factor `shortBy` above 1. */
export function across(
  shares: Float64Array,
  integral: Integral,
  shortBy: number,
  livePoints: number,
): Widening | undefined {
  if (!(shortBy > 1)) return undefined;
  const [first, middle, last] = [TAIL, 0.5, 1 - TAIL].map((share) => pointAt(shares, share));
  const have = Math.max(integral.livePoints[middle], livePoints);
  return { first, last, livePoints: toAdd(have, MARGIN * shortBy, livePoints >> 1) };
}

/**
 * A batch for a run whose samples are many enough, but whose volumes are too noisy for a coordinate's mean. It goes
 * where the noise arises, which may be far from the bulk of the posterior.
 */
export function forMeans(
  run: Run,
  integral: Integral,
  effectiveSamples: number,
  livePoints: number,
): Widening | undefined {
  // A little under the limit, since the verdict looks at parameters and not at the cube's coordinates.
  const wanted = Math.max(0.9 * VOLUME_ERROR_LIMIT, effectiveSamples ** -0.5);
  const { error, terms } = worstVolumeNoise(run, integral);
  return across(dividedBy(terms, error * error), integral, (error / wanted) ** 2, livePoints);
}

/** The point by which `shares` that sum to 1 have gathered `share`. */
export function pointAt(shares: Float64Array, share: number): number {
  let index = 0;
  for (let sum = shares[0]; sum < share && index < shares.length - 1;) sum += shares[++index];
  return index;
}
