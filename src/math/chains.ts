import { coarseRanks, LANDMARKS } from "./coarse-ranks.js";
import { sumOf, sumOfSquares } from "./lists.js";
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
  const variance = varianceOf(series);
  const lags = Math.min(maxLag, column.length / walkers - 1) + 1;
  return Float64Array.from({ length: lags }, (_, lag) =>
    variance ? laggedPair(series, lag * walkers, 0) / 2 / variance : 1,
  );
}

/**
 * Rows per independent draw. Walkers steer each other, so their mean may wander more slowly than each of them does
 * (Goodman & Weare 2010). That estimate is noisy, and counts only where it exceeds the other by twice its error.
 */
export function autocorrelationTime(column: Float64Array, walkers: number): number {
  return timeOfCentred(centred(column), walkers);
}

function timeOfCentred(series: Float64Array, walkers: number): number {
  const variance = varianceOf(series);
  const rows = series.length / walkers;
  if (variance === 0) return rows;
  const alone = summedCovariance(series, walkers, variance) / variance;
  const together = (walkers * summedCovariance(rowMeans(series, walkers), 1)) / variance;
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
  const score = (table: Float64Array) => lookUp(centredTable(table, counts), ranks, series);
  const time = Math.max(valueTime, timeOfCentred(score(normal), walkers));
  const rHat = Math.max(splitRHat(series, walkers), splitRHat(score(folded), walkers));
  const tailTime = Math.max(timeOfCentred(score(low), walkers), timeOfCentred(score(high), walkers));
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

const varianceOf = (series: Float64Array) => laggedPair(series, 0, 0) / 2;

/** The sum of the autocovariances at `shift` entries and at `gap` more, which costs no more than one of them. */
function laggedPair(series: Float64Array, shift: number, gap: number): number {
  const far = (shift + gap) | 0;
  let even = 0;
  let odd = 0;
  let i = shift;
  for (; i < far; i++) even += series[i] * series[i - shift];
  // Two sums, so that neither waits for its last term. The `| 0`s spare the compiled loop its overflow checks.
  for (; i < series.length - 1; i = (i + 2) | 0) {
    even += series[i] * (series[(i - shift) | 0] + series[(i - far) | 0]);
    odd += series[(i + 1) | 0] * (series[(i + 1 - shift) | 0] + series[(i + 1 - far) | 0]);
  }
  for (; i < series.length; i++) even += series[i] * (series[i - shift] + series[i - far]);
  return (even + odd) / series.length;
}

const DIRECT_LAGS = 8;

/**
 * The autocovariance summed over all lags, cut where a pair of lags turns negative or negligible (Geyer 1992). When
 * that takes many lags, rows are averaged in fours, which quarters the sum: the cost stays linear with no FFT.
 */
function summedCovariance(series: Float64Array, walkers: number, variance = varianceOf(series)): number {
  const rows = series.length / walkers;
  const mayCoarsen = rows >= 16 * DIRECT_LAGS;
  let sum = -variance;
  for (let lag = 0; lag + 1 < rows; lag += 2) {
    const pair = laggedPair(series, lag * walkers, walkers);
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

function lookUp(table: Float64Array, ranks: Uint16Array, into: Float64Array): Float64Array {
  for (let i = 0; i < ranks.length; i++) into[i] = table[ranks[i]];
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
