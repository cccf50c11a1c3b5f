import type { Random } from "../../math/random.js";
import { logGamma } from "../../math/special/gamma.js";

/** Of the Student-t fitted to a posterior. Tails as heavy in many dimensions as in few would waste most draws. */
export function freedomFor(dimensions: number): number {
  return 8 + 3 * dimensions;
}

/** ln of that Student-t's density at its centre, in its own frame. */
export function logPeak(dimensions: number): number {
  const freedom = freedomFor(dimensions);
  return logGamma((freedom + dimensions) / 2) - logGamma(freedom / 2) - (dimensions / 2) * Math.log(Math.PI * freedom);
}

/** ln of its density at a squared distance from the centre, over that at the centre. */
export function logFall(squared: number, dimensions: number): number {
  const freedom = freedomFor(dimensions);
  return (-(freedom + dimensions) / 2) * Math.log1p(squared / freedom);
}

/** A χ² draw with 2 or more degrees of freedom (Marsaglia & Tsang 2000). */
export function chiSquared(freedom: number, random: Random): number {
  const shape = freedom / 2 - 1 / 3;
  const spread = 1 / Math.sqrt(9 * shape);
  for (;;) {
    const normal = random.normal();
    const root = 1 + spread * normal;
    if (root <= 0) continue;
    const cube = root * root * root;
    const squared = normal * normal;
    const u = random.uniform();
    if (u < 1 - 0.0331 * squared * squared || Math.log(u) < squared / 2 + shape * (1 - cube + Math.log(cube))) {
      return 2 * shape * cube;
    }
  }
}
