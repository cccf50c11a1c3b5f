import type { Random } from "../../math/random.js";
import { separation } from "../cube.js";
import type { Shape } from "./shape.js";

/** How often each move is used, and for each the calls and the summed squared jumps since it was last tuned. */
export interface MoveMix {
  readonly shares: Float64Array;
  readonly calls: Float64Array;
  readonly travel: Float64Array;
}

export function newMix(weights: readonly number[]): MoveMix {
  const { length } = weights;
  return {
    shares: normalised(Float64Array.from(weights)),
    calls: new Float64Array(length),
    travel: new Float64Array(length),
  };
}

export function chooseMove({ shares }: MoveMix, random: Random): number {
  let which = 0;
  for (let left = random.uniform(); which < shares.length - 1 && (left -= shares[which]) > 0;) which++;
  return which;
}

/**
 * Favours the moves that travel furthest per call. None falls below its least share: the one that travels least in the
 * bulk may be the only one to reach a tail or a mode.
 */
export function favourTravel({ shares, calls, travel }: MoveMix, leastShares: readonly number[]): void {
  const merits = normalised(travel.map((distance, i) => (distance / (calls[i] + 1)) ** 2));
  const free = 1 - leastShares.reduce((sum, share) => sum + share);
  if (merits.every(Number.isFinite)) leastShares.forEach((least, i) => (shares[i] = least + free * merits[i]));
  calls.fill(0);
  travel.fill(0);
}

/** The squared distance between two points, in units of each coordinate's spread. */
export function squaredJump(
  { precisions }: Shape,
  periodic: readonly boolean[],
  from: Float64Array,
  fromAt: number,
  to: Float64Array,
  toAt: number,
): number {
  let squared = 0;
  for (let k = 0; k < precisions.length; k++) {
    const jump = separation(to[toAt + k], from[fromAt + k], periodic[k]);
    squared += jump * jump * precisions[k];
  }
  return squared;
}

function normalised(weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}
