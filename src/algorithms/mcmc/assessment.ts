import { autocorrelationTime, type Mixing, mixingOf, rowMeans } from "../../math/chains.js";
import { columnOf, largestOf } from "../../math/lists.js";
import { cutAtSeams } from "../cube.js";
import { rowsFrom, type Trail } from "./trail.js";

/** What the chains say of themselves. Times and the burn-in are in rows of the trail. */
export interface Assessment {
  readonly burnIn: number;
  /** One per coordinate, over the rows after the burn-in. */
  readonly mixing: readonly Mixing[];
  /** Walkers that never came near the others' likelihoods. */
  readonly stuckWalkers: number;
}

/** Rows that an assessment needs. */
export const FEWEST_ROWS = 8;

/** The first and quicker part of an assessment, which is enough to tell that most chains must go on. */
export interface Glance {
  readonly burnIn: number;
  /** Each coordinate after the burn-in, and the autocorrelation time of its values. */
  readonly columns: readonly Float64Array[];
  readonly times: readonly number[];
}

/** `seams` keep a periodic coordinate's mode in one piece. */
export function glanceAt(trail: Trail, seams: Float64Array): Glance {
  const { walkers, dimensions, rows } = trail;
  const { points, logLikelihoods } = rowsFrom(trail, 0);
  const cut = seams.some((seam) => seam !== 0) ? cutAtSeams(seams, points) : points;
  const whole = Array.from(seams, (_, k) => columnOf(cut, k, dimensions));
  const courses = [rowMeans(logLikelihoods, walkers), ...whole.flatMap((column) => meansAndSpreads(column, walkers))];
  const settled = Math.max(...courses.map(settlingRow));
  const burnIn = Math.min(rows >> 1, Math.max(2 * settled, Math.ceil(rows / 20)));
  const columns = whole.map((column) => column.subarray(burnIn * walkers));
  return { burnIn, columns, times: columns.map((column) => autocorrelationTime(column, walkers)) };
}

export function assess(trail: Trail, { burnIn, columns, times }: Glance): Assessment {
  const { walkers, dimensions, rows } = trail;
  return {
    burnIn,
    mixing: columns.map((column, k) => mixingOf(column, walkers, times[k])),
    stuckWalkers: countStuck(highestOfEach(rowsFrom(trail, rows >> 1).logLikelihoods, walkers), dimensions),
  };
}

/** Row by row, the walkers' mean and variance. Walkers that start at the peak have the right mean long before the right spread. */
function meansAndSpreads(column: Float64Array, walkers: number): Float64Array[] {
  const means = rowMeans(column, walkers);
  const spreads = new Float64Array(means.length);
  for (let row = 0, at = 0; row < means.length; row++) {
    let squares = 0;
    for (const end = at + walkers; at < end; at++) squares += (column[at] - means[row]) * (column[at] - means[row]);
    spreads[row] = squares;
  }
  return [means, spreads];
}

/** The first row by which a series has been on both sides of its late median: it no longer comes from anywhere. */
function settlingRow(means: Float64Array): number {
  const late = means.slice(means.length >> 1).sort();
  const median = late[late.length >> 1];
  return Math.max(
    means.findIndex((mean) => mean >= median),
    means.findIndex((mean) => mean <= median),
  );
}

/** How far below the typical ln L a point is out of the running. In a Gaussian, ln L scatters by √(d/2). */
export function hopelessGap(dimensions: number): number {
  return 10 + 2 * dimensions;
}

function highestOfEach(logLikelihoods: Float64Array, walkers: number): Float64Array {
  const highest = new Float64Array(walkers).fill(-Infinity);
  for (let at = 0; at < logLikelihoods.length;) {
    for (let walker = 0; walker < walkers; walker++, at++) {
      if (logLikelihoods[at] > highest[walker]) highest[walker] = logLikelihoods[at];
    }
  }
  return highest;
}

function countStuck(highest: Float64Array, dimensions: number): number {
  const best = largestOf(highest);
  return highest.filter((value) => value < best - hopelessGap(dimensions)).length;
}

/** The standards of a converged chain (Vehtari et al. 2021; the length is emcee's rule of thumb). */
export const CHAIN_STANDARDS = { rHat: 1.01, effectiveSize: 400, timesPerChain: 50 } as const;

/** By what factor the kept part of the chains must grow to meet the standards; 1 or less if it does. */
export function shortfall({ burnIn, mixing }: Assessment, trail: Trail, effectiveSamples: number): number {
  const kept = trail.rows - burnIn;
  const { rHat, effectiveSize, timesPerChain } = CHAIN_STANDARDS;
  const factors = mixing.map((one) =>
    Math.max(
      (one.rHat - 1) / (rHat - 1),
      (timesPerChain * one.time) / kept,
      Math.max(effectiveSamples * one.time, effectiveSize * Math.max(one.time, one.tailTime)) / (kept * trail.walkers),
    ),
  );
  return Math.max(...factors);
}

/** What {@link shortfall} is likely to be. Chains that mix as their times say have an R-hat of 1 + (time − 1) / rows. */
export function likelyShortfall({ burnIn, times }: Glance, trail: Trail, effectiveSamples: number): number {
  const mixing = times.map((time) => ({ rHat: 1 + (time - 1) / (trail.rows - burnIn), time, tailTime: time }));
  return shortfall({ burnIn, mixing, stuckWalkers: 0 }, trail, effectiveSamples);
}
