import { coarseRanks, LANDMARKS } from "./coarse-ranks.js";
import { dividedBy, dot, sumOf, sumOfSquares } from "./lists.js";
import { normalQuantile } from "./special/normal.js";
import { weightedMean } from "./weighted.js";

/** Statistics of Markov chains. A column holds one quantity for all walkers: entry `row * walkers + walker`. */

/** How well one quantity's chains have mixed (Vehtari et al. 2021). Times are in rows. */
export interface Mixing {
  /** The larger of the rank-normalised split R-hats of the values and of their distances from the median. */
  readonly rHat: number;
  /** Integrated autocorrelation time: the larger of that of the values and that of their ranks. */
  readonly time: number;
  /** The same for being below the 5% or above the 95% quantile. */
  readonly tailTime: number;
}

/** The autocorrelation at lags 0 to `maxLag`, pooled over the walkers. */
export function autocorrelation(column: Float64Array, walkers: number, maxLag: number): Float64Array {
  const series = centred(column);
  const variance = laggedProduct(series, 0);
  const lags = Math.min(maxLag, column.length / walkers - 1) + 1;
  return Float64Array.from({ length: lags }, (_, lag) =>
    variance ? laggedProduct(series, lag * walkers) / variance : 1,
  );
}

/**
 * Rows per independent draw. Walkers steer each other, so their mean may wander more slowly than each of them does
 * (Goodman & Weare 2010). That estimate is noisy, and counts only where it exceeds the other by twice its error.
 */
export function autocorrelationTime(column: Float64Array, walkers: number): number {
  const series = centred(column);
  return timeOfCentred(series, rowMeans(series, walkers));
}

function timeOfCentred(series: Float64Array, means: Float64Array): number {
  const rows = means.length;
  const walkers = (series.length / rows) | 0;
  const pairs = firstPairs(series, walkers);
  const variance = pairs[0];
  if (variance === 0) return rows;
  const alone = summedCovariance(series, walkers, pairs) / variance;
  const together = (walkers * summedCovariance(means, 1)) / variance;
  return Math.max(1, alone, together / (1 + 2 * Math.sqrt((12 * together) / rows)));
}

/** `valueTime` is the column's {@link autocorrelationTime}, if that is known already. */
export function mixingOf(
  column: Float64Array,
  walkers: number,
  valueTime = autocorrelationTime(column, walkers),
): Mixing {
  const { ranks, counts } = coarseRanks(column);
  const { normal, folded, low, high } = scoreTables();
  const series = new Float64Array(column.length);
  const means = new Float64Array(column.length / walkers);
  const score = (table: Float64Array) => lookUp(centredTable(table, counts), ranks, series, means);
  const time = Math.max(valueTime, timeOfCentred(score(normal), means));
  const rHat = Math.max(splitRHat(series, walkers), splitRHat(score(folded), walkers));
  const tailTime = Math.max(timeOfCentred(score(low), means), timeOfCentred(score(high), means));
  return { rHat, time, tailTime };
}

/** The mean over the walkers at each row. */
export function rowMeans(column: Float64Array, walkers: number): Float64Array {
  const means = new Float64Array(column.length / walkers);
  for (let row = 0, at = 0; row < means.length; row++) {
    let sum = 0;
    for (const end = at + walkers; at < end; at++) sum += column[at];
    means[row] = sum / walkers;
  }
  return means;
}

/** Summed about the first value, so that a constant column gives exact zeros. */
function centred(column: Float64Array): Float64Array {
  const series = new Float64Array(column.length);
  const mean = subtract(column, column[0], series) / column.length;
  subtract(series, mean, series);
  return series;
}

/** Gives the sum of what it writes. */
function subtract(values: Float64Array, amount: number, into: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += into[i] = values[i] - amount;
  return sum;
}

function laggedProduct(series: Float64Array, shift: number): number {
  return dot(series.subarray(shift), series) / series.length;
}

const DIRECT_LAGS = 8;

/** The variance, then the sums of the autocovariances at lags 0 and 1, 2 and 3, 4 and 5, and 6 and 7, in one pass. */
function firstPairs(series: Float64Array, walkers: number): Float64Array {
  const sums = new Float64Array(1 + DIRECT_LAGS / 2);
  for (let walker = 0; walker < walkers; walker++) addPairsOf(series, walker, walkers, sums);
  return dividedBy(sums, series.length);
}

function addPairsOf(series: Float64Array, walker: number, walkers: number, sums: Float64Array): void {
  let squares = 0;
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  // The last value, and the sums of two successive values that ended 1 to 6 rows ago.
  let last = 0;
  let ago1 = 0;
  let ago2 = 0;
  let ago3 = 0;
  let ago4 = 0;
  let ago5 = 0;
  let ago6 = 0;
  for (let at = walker; at < series.length; at = (at + walkers) | 0) {
    const value = series[at];
    const now = value + last;
    squares += value * value;
    first += value * now;
    second += value * ago2;
    third += value * ago4;
    fourth += value * ago6;
    ago6 = ago5;
    ago5 = ago4;
    ago4 = ago3;
    ago3 = ago2;
    ago2 = ago1;
    ago1 = now;
    last = value;
  }
  sums[0] += squares;
  sums[1] += first;
  sums[2] += second;
  sums[3] += third;
  sums[4] += fourth;
}

/**
 * The autocovariance summed over all lags, cut where a pair of lags turns negative (Geyer 1992). When that takes many
 * lags, rows are averaged in fours, which quarters the sum: the cost stays linear with no FFT.
 */
function summedCovariance(series: Float64Array, walkers: number, known = firstPairs(series, walkers)): number {
  const rows = series.length / walkers;
  const mayCoarsen = rows >= 16 * DIRECT_LAGS;
  let sum = -known[0];
  for (let lag = 0; lag + 1 < rows; lag += 2) {
    const pair =
      lag < DIRECT_LAGS
        ? known[1 + lag / 2]
        : laggedProduct(series, lag * walkers) + laggedProduct(series, (lag + 1) * walkers);
    if (pair <= 0) break;
    sum += 2 * pair;
    if (mayCoarsen && lag + 2 >= DIRECT_LAGS) return 4 * summedCovariance(averageFours(series, walkers), walkers);
  }
  return Math.max(sum, 0);
}

function averageFours(series: Float64Array, walkers: number): Float64Array {
  const coarse = new Float64Array(Math.floor(series.length / walkers / 4) * walkers);
  for (let to = 0, from = 0; to < coarse.length; from += 3 * walkers) {
    for (const end = to + walkers; to < end; to++, from++) {
      coarse[to] =
        (series[from] + series[from + walkers] + series[from + 2 * walkers] + series[from + 3 * walkers]) / 4;
    }
  }
  return coarse;
}

function splitRHat(column: Float64Array, walkers: number): number {
  const length = Math.floor(column.length / walkers / 2);
  const sums = new Float64Array(2 * walkers);
  const squares =
    addRows(column.subarray(0, length * walkers), sums.subarray(0, walkers)) +
    addRows(column.subarray(length * walkers, 2 * length * walkers), sums.subarray(walkers));
  const meanSquare = sumOfSquares(sums) / length ** 2 / sums.length;
  const mean = sumOf(sums) / length / sums.length;
  const between = ((meanSquare - mean * mean) * sums.length) / (sums.length - 1);
  const within = ((squares / (length * sums.length) - meanSquare) * length) / (length - 1);
  return within > 1e-12 ? Math.sqrt((length - 1) / length + between / within) : Infinity;
}

/** Adds each row to `sums`, and gives the sum of all the squares. */
function addRows(rows: Float64Array, sums: Float64Array): number {
  let squares = 0;
  for (let at = 0; at < rows.length;) {
    for (let walker = 0; walker < sums.length; walker++, at++) {
      const value = rows[at];
      sums[walker] += value;
      squares += value * value;
    }
  }
  return squares;
}

/** Scores less their mean, given how often each occurs. If only one does, it becomes exactly 0. */
function centredTable(table: Float64Array, counts: Float64Array): Float64Array {
  const centred = new Float64Array(table.length);
  subtract(table, weightedMean(table, counts), centred);
  return centred;
}

/** Writes each rank's score `into` a series, and the means of its rows. */
function lookUp(table: Float64Array, ranks: Uint16Array, into: Float64Array, means: Float64Array): Float64Array {
  const walkers = (ranks.length / means.length) | 0;
  for (let row = 0, at = 0; row < means.length; row++) {
    let sum = 0;
    for (const end = at + walkers; at < end; at++) sum += into[at] = table[ranks[at]];
    means[row] = sum / walkers;
  }
  return into;
}

let tables: Record<"normal" | "folded" | "low" | "high", Float64Array> | undefined;

function scoreTables(): NonNullable<typeof tables> {
  const table = (score: (share: number) => number) =>
    Float64Array.from({ length: LANDMARKS + 1 }, (_, rank) => score((rank + 0.5) / (LANDMARKS + 1)));
  return (tables ??= {
    normal: table(normalQuantile),
    folded: table((share) => normalQuantile(Math.abs(2 * share - 1))),
    low: table((share) => +(share < 0.05)),
    high: table((share) => +(share > 0.95)),
  });
}
