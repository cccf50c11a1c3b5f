import { largestFew } from "./lists.js";

/**
 * The shape k of a generalised Pareto distribution fitted to the largest weights (Zhang & Stephens 2009), as in
 * Pareto-smoothed importance sampling (Vehtari et al. 2024). Weights have 1/k finite moments, so above 0.7 their
 * mean cannot be trusted. It is `-Infinity` when the largest weights are all equal.
 */
export function paretoShape(weights: Float64Array, effectiveSize: number): number {
  const count = Math.max(5, Math.ceil(Math.min(effectiveSize / 5, 3 * Math.sqrt(effectiveSize))));
  if (weights.length <= count) return Infinity;
  const top = largestFew(weights, count + 1);
  const excesses = top.subarray(1).map((weight) => weight - top[0]);
  const [quartile, largest] = [excesses[Math.floor(count / 4 - 0.5)], excesses[count - 1]];
  if (largest <= 1e-9 * top[0]) return -Infinity;
  const scale = quartile || largest / count;
  const nodes = 30 + Math.floor(Math.sqrt(count));
  const thetas = Array.from(
    { length: nodes },
    (_, j) => 1 / largest + (1 - Math.sqrt(nodes / (j + 0.5))) / (3 * scale),
  );
  const profile = thetas.map((theta) => {
    const shape = shapeAt(theta, excesses);
    return count * (Math.log(-theta / shape) - shape - 1) || -Infinity;
  });
  const highest = Math.max(...profile);
  const heights = profile.map((value) => Math.exp(value - highest));
  const theta =
    thetas.reduce((sum, value, j) => sum + value * heights[j], 0) / heights.reduce((sum, height) => sum + height);
  return (count * shapeAt(theta, excesses) + 5) / (count + 10);
}

function shapeAt(theta: number, excesses: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < excesses.length; i++) sum += Math.log1p(-theta * excesses[i]);
  return sum / excesses.length;
}
