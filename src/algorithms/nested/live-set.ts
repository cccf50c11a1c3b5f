import { allRows } from "../../math/lists.js";
import { copyRow } from "../../math/matrix.js";

/**
 * The live points, in slots. A dead point stays in its slot until another takes it, so the slots keep outlining the
 * region even when a plateau has left few points alive.
 */
export interface LiveSet {
  readonly dimensions: number;
  readonly points: Float64Array;
  readonly logLikelihoods: Float64Array;
  readonly births: Float64Array;
  /** The first `count` entries are the living slots, highest likelihood first; the rest are free. */
  readonly order: Int32Array;
  count: number;
  /** How many slots, from the first, have ever held a point. */
  used: number;
}

export function emptyLiveSet(capacity: number, dimensions: number): LiveSet {
  return {
    dimensions,
    points: new Float64Array(capacity * dimensions),
    logLikelihoods: new Float64Array(capacity),
    births: new Float64Array(capacity),
    order: allRows(capacity),
    count: 0,
    used: 0,
  };
}

export function isFull(live: LiveSet): boolean {
  return live.count === live.order.length;
}

export function lowestOf(live: LiveSet): number {
  return live.logLikelihoods[live.order[live.count - 1]];
}

export function highestOf(live: LiveSet): number {
  return live.logLikelihoods[live.order[0]];
}

/** How many live points have a likelihood above `level`, or with `orEqual` at least as high. */
export function countAbove({ logLikelihoods, order, count }: LiveSet, level: number, orEqual = false): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    const value = logLikelihoods[order[middle]];
    if (value > level || (orEqual && value === level)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where a likelihood ranks among the live points, from 0 to 1, with ties counted half. Uniform for a fair draw. */
export function rankOf(live: LiveSet, level: number): number {
  const above = countAbove(live, level);
  const tied = above < live.count && live.logLikelihoods[live.order[above]] === level;
  const middle = tied ? (above + countAbove(live, level, true)) / 2 : above;
  return 1 - (middle + 0.5) / (live.count + 1);
}

/** Puts row `row` of `points` in a free slot. */
export function insert(live: LiveSet, points: Float64Array, row: number, logLikelihood: number, birth: number): void {
  const { order } = live;
  const place = countAbove(live, logLikelihood);
  const slot = order[live.count];
  order.copyWithin(place + 1, place, live.count++);
  order[place] = slot;
  copyRow(points, row, live.points, slot, live.dimensions);
  live.logLikelihoods[slot] = logLikelihood;
  live.births[slot] = birth;
  if (slot >= live.used) live.used = slot + 1;
}

/** The points of all slots that have been used. */
export function outlineOf(live: LiveSet): Float64Array {
  return live.points.subarray(0, live.used * live.dimensions);
}
