/**
 * Statistics of weighted values. Each equals the same statistic of the rows repeated in proportion to their weights,
 * so weights need not be normalised, and a row of weight 0 is ignored whatever it holds.
 */

/** The sum, with Kahan's compensation for rounding. */
export function totalWeight(weights: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (let i = 0; i < weights.length; i++) {
    const term = weights[i] - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}

/** How many equally weighted draws these independent ones are worth: (Σw)² / Σw² (Kish 1965). */
export function kishSize(weights: Float64Array): number {
  const total = totalWeight(weights);
  if (total === 0) return 0;
  let squares = 0;
  for (let i = 0; i < weights.length; i++) {
    const share = weights[i] / total;
    squares += share * share;
  }
  return 1 / squares;
}

/** The mean, summed about the heaviest row so that a large offset costs no digits. */
export function weightedMean(values: Float64Array, weights: Float64Array): number {
  const origin = values[indexOfLargest(weights)];
  let sum = 0;
  for (let i = 0; i < values.length; i++) if (weights[i] > 0) sum += weights[i] * (values[i] - origin);
  return origin + sum / totalWeight(weights);
}

/** The variance of the weighted distribution itself, with no correction for a small sample. */
export function weightedVariance(values: Float64Array, weights: Float64Array): number {
  return weightedCovariance([values], weights)[0][0];
}

/** The covariance of every pair of columns, by the definition of {@link weightedVariance}. */
export function weightedCovariance(columns: readonly Float64Array[], weights: Float64Array): number[][] {
  const total = totalWeight(weights);
  const means = columns.map((column) => weightedMean(column, weights));
  const matrix = columns.map(() => new Array<number>(columns.length).fill(0));
  for (let j = 0; j < columns.length; j++) {
    for (let k = 0; k <= j; k++) {
      matrix[j][k] = matrix[k][j] = sumOfProducts(columns[j], means[j], columns[k], means[k], weights) / total;
    }
  }
  return matrix;
}

function sumOfProducts(x: Float64Array, meanX: number, y: Float64Array, meanY: number, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) if (weights[i] > 0) sum += weights[i] * (x[i] - meanX) * (y[i] - meanY);
  return sum;
}

/** Where the largest value first occurs; 0 if there are none. */
export function indexOfLargest(values: Float64Array): number {
  let index = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[index]) index = i;
  return index;
}

/** Weights that differ by less than this share are taken as equal, so that rounding never decides a tie. */
export const TIE = 1e-9;

/**
 * For each probability, the value at which the cumulative weight reaches it. Where it is met exactly, between two
 * values, `tie` picks their middle (definition 2 of Hyndman & Fan 1996) or the lower one (definition 1).
 */
export function weightedQuantiles(
  values: Float64Array,
  weights: Float64Array,
  probabilities: readonly number[],
  tie: "middle" | "lower" = "middle",
): number[] {
  const total = totalWeight(weights);
  const targets = probabilities.flatMap((probability) => {
    if (probability >= 1) return [Infinity, Infinity];
    const slack = TIE * Math.min(probability, 1 - probability);
    return [(probability - slack) * total, (probability + slack) * total];
  });
  const found = select(values, weights, targets);
  return probabilities.map((_, i) => {
    const [below, above] = [found[2 * i], found[2 * i + 1]];
    return tie === "lower" || below === above ? below : below / 2 + above / 2;
  });
}

/** The values at which the cumulative weight reaches each target. Narrowing by histograms avoids a full sort. */
function select(values: Float64Array, weights: Float64Array, targets: readonly number[]): number[] {
  const [least, most] = weightedRange(values, weights);
  if (!(least < most)) return targets.map(() => (least === most ? least : NaN));
  const bins = Math.min(1024, values.length >> 2);
  const scale = bins / (most - least);
  if (bins < 8 || scale === 0 || scale === Infinity) {
    const sorted = tally(values, weights);
    return targets.map((target) => sorted.values[locate(sorted.weights, target).index]);
  }

  const histogram = histogramOf(values, weights, least, scale, bins + 1);
  const places = targets.map((target) => locate(histogram.weights, target));
  const wanted = [...new Set(places.map(({ index }) => index))];
  const nextSlot = new Int32Array(bins + 1).fill(-1);
  let size = 0;
  for (const bin of wanted) {
    nextSlot[bin] = size;
    size += histogram.counts[bin];
  }
  const kept = gatherBins(values, weights, histogram.binOf, nextSlot, size);

  const found = new Array<number>(targets.length);
  for (const bin of wanted) {
    const [start, end] = [nextSlot[bin] - histogram.counts[bin], nextSlot[bin]];
    const inBin = places.flatMap(({ index }, position) => (index === bin ? [position] : []));
    const remainders = inBin.map((position) => places[position].remainder);
    const selected = select(kept.values.subarray(start, end), kept.weights.subarray(start, end), remainders);
    inBin.forEach((position, i) => (found[position] = selected[i]));
  }
  return found;
}

/** `binOf` is −1 for a row of no weight. */
function histogramOf(values: Float64Array, weights: Float64Array, least: number, scale: number, bins: number) {
  const histogram = {
    weights: new Float64Array(bins),
    counts: new Int32Array(bins),
    binOf: new Int16Array(values.length),
  };
  const { weights: sums, counts, binOf } = histogram;
  for (let i = 0; i < values.length; i++) {
    const bin = (binOf[i] = weights[i] > 0 ? ((values[i] - least) * scale) | 0 : -1);
    if (bin < 0) continue;
    sums[bin] += weights[i];
    counts[bin]++;
  }
  return histogram;
}

/** Copies each row to its bin's next slot, if that is not −1, and moves the slot on. */
function gatherBins(
  values: Float64Array,
  weights: Float64Array,
  binOf: Int16Array,
  nextSlot: Int32Array,
  size: number,
) {
  const kept = { values: new Float64Array(size), weights: new Float64Array(size) };
  for (let i = 0; i < binOf.length; i++) {
    const bin = binOf[i];
    if (bin < 0 || nextSlot[bin] < 0) continue;
    kept.values[nextSlot[bin]] = values[i];
    kept.weights[nextSlot[bin]++] = weights[i];
  }
  return kept;
}

/** The first occupied entry at which the running sum reaches `target` (else the last), and what it had left to go. */
function locate(weights: Float64Array, target: number): { index: number; remainder: number } {
  let index = 0;
  let before = 0;
  let sum = 0;
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    index = i;
    before = sum;
    sum += weights[i];
    if (sum >= target) break;
  }
  return { index, remainder: target - before };
}

/** The least and greatest values that have any weight. */
export function weightedRange(values: Float64Array, weights: Float64Array): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!(weights[i] > 0)) continue;
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}

/** The distinct values that have any weight, in rising order, each with its summed weight. */
export function tally(values: Float64Array, weights: Float64Array): { values: Float64Array; weights: Float64Array } {
  // A typed array's own filter boxes every value, which takes several times the memory.
  const sorted = new Float64Array(values.length);
  let [kept, count] = [0, 0];
  for (let i = 0; i < values.length; i++) if (weights[i] > 0) sorted[kept++] = values[i];
  sorted.subarray(0, kept).sort();
  for (let i = 0; i < kept; i++) if (count === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  const distinct = sorted.subarray(0, count);
  const sums = new Float64Array(distinct.length);
  for (let i = 0; i < values.length; i++) if (weights[i] > 0) sums[firstAtLeast(distinct, values[i])] += weights[i];
  return { values: distinct, weights: sums };
}

/** The first index of a rising list whose entry is `value` or more, else the last index. */
export function firstAtLeast(rising: Float64Array, value: number): number {
  let low = 0;
  let high = rising.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The shortest interval that holds `probability` of the weight. Given a `period`, it may run past the last value. */
export function shortestInterval(
  values: Float64Array,
  weights: Float64Array,
  probability: number,
  period?: number,
): [number, number] {
  const sorted = tally(values, weights);
  const count = sorted.values.length;
  const needed = probability * (1 - TIE) * totalWeight(sorted.weights);
  const valueAt = (i: number) => (i < count ? sorted.values[i] : sorted.values[i - count] + period!);
  let shortest: [number, number] = [sorted.values[0], sorted.values[count - 1]];
  for (let start = 0, end = 0, held = 0; start < count; held -= sorted.weights[start++]) {
    const limit = period === undefined ? count : start + count;
    while (end < limit && (held < needed || end === start)) held += sorted.weights[end++ % count];
    if (held < needed) break;
    const [lower, upper] = [sorted.values[start], valueAt(end - 1)];
    if (upper - lower < shortest[1] - shortest[0]) shortest = [lower, upper];
  }
  return shortest;
}

/**
 * The mean direction of values on a circle, within half a period of 0, and the length of their mean resultant: 1 when
 * they all agree, 0 when they favour no direction (Fisher 1993).
 */
export function circularMean(
  values: Float64Array,
  weights: Float64Array,
  period: number,
): { direction: number; resultant: number } {
  const radians = (2 * Math.PI) / period;
  let sine = 0;
  let cosine = 0;
  for (let i = 0; i < values.length; i++) {
    if (!(weights[i] > 0)) continue;
    sine += weights[i] * Math.sin(values[i] * radians);
    cosine += weights[i] * Math.cos(values[i] * radians);
  }
  return { direction: Math.atan2(sine, cosine) / radians, resultant: Math.hypot(sine, cosine) / totalWeight(weights) };
}

/** `value` moved by whole periods to within half a period of `centre`. */
export function nearestTurn(value: number, centre: number, period: number): number {
  return value + period * Math.ceil((centre - value) / period - 0.5);
}
