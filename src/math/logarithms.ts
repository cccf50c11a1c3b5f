import { largestOf } from "./lists.js";

/** ln(eᵃ + eᵇ) without overflow. */
export function logAddExp(a: number, b: number): number {
  const larger = a > b ? a : b;
  return larger === -Infinity ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
}

/** ln Σ eᵛ without overflow; −Infinity for no values. */
export function logSumExp(values: ArrayLike<number>): number {
  const largest = largestOf(values);
  return Number.isFinite(largest) ? largest + Math.log(sumOfExponentials(values, largest)) : largest;
}

function sumOfExponentials(values: ArrayLike<number>, origin: number): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.exp(values[i] - origin);
  return sum;
}

/** {@link logSumExp} of the values up to and including each. */
export function runningLogSums(values: Float64Array): Float64Array {
  const logSums = new Float64Array(values.length);
  // The sum is `sum` times e^`origin`.
  for (let i = 0, sum = 0, origin = -Infinity; i < values.length; i++) {
    const value = values[i];
    if (value > origin) {
      sum = sum * Math.exp(origin - value) + 1;
      origin = value;
    } else if (value > -Infinity) sum += Math.exp(value - origin);
    logSums[i] = origin + Math.log(sum);
  }
  return logSums;
}

/** e^(v − `origin`) for each value v, but at most 1. */
export function sharesOf(logs: Float64Array, origin: number): Float64Array {
  const shares = new Float64Array(logs.length);
  for (let i = 0; i < logs.length; i++) shares[i] = Math.exp(Math.min(logs[i] - origin, 0));
  return shares;
}

/** Weights that sum to 1, from their logarithms up to a constant. */
export function weightsFromLogs(logWeights: Float64Array): Float64Array {
  return sharesOf(logWeights, logSumExp(logWeights));
}

export function logarithmsOf(values: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) logs[i] = Math.log(values[i]);
  return logs;
}
