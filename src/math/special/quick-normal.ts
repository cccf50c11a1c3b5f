import { LOG_SQRT_TWO_PI, normalCdf } from "./normal.js";

const REACH = 8;
const NODES_PER_UNIT = 32;
const TERMS = 10;

let series: Float64Array | undefined;

/**
 * {@link normalCdf} to within rounding, and several times as fast, from Taylor series about a grid of nodes. Priors keep
 * to the other, since a saved run is reused only if its points give the same bits again.
 */
export function quickNormalCdf(z: number): number {
  const depth = Math.abs(z);
  if (!(depth < REACH)) return normalCdf(z);
  const terms = (series ??= seriesAtNodes());
  const node = (depth * NODES_PER_UNIT + 0.5) | 0;
  const offset = node / NODES_PER_UNIT - depth;
  const squared = offset * offset;
  // The odd and even terms are summed apart, so that neither waits for the other.
  let even = 0;
  let odd = 0;
  for (let at = (node + 1) * TERMS - 2; at >= node * TERMS; at -= 2) {
    even = even * squared + terms[at];
    odd = odd * squared + terms[at + 1];
  }
  const tail = even + odd * offset;
  return z > 0 ? 1 - tail : tail;
}

/** The nodes go down from 0. There the density's own terms follow from φ′ = −zφ. */
function seriesAtNodes(): Float64Array {
  const terms = new Float64Array((REACH * NODES_PER_UNIT + 1) * TERMS);
  for (let node = 0; node * TERMS < terms.length; node++) {
    const z = -node / NODES_PER_UNIT;
    terms[node * TERMS] = normalCdf(z);
    let [before, term] = [0, Math.exp(-0.5 * z * z - LOG_SQRT_TWO_PI)];
    for (let n = 1; n < TERMS; n++) {
      terms[node * TERMS + n] = term / n;
      [before, term] = [term, -(z * term + before) / n];
    }
  }
  return terms;
}
