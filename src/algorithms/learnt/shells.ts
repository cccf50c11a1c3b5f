import { blend, dividedBy, sumOf } from "../../math/lists.js";
import type { Random } from "../../math/random.js";
import { logGamma } from "../../math/special/gamma.js";

/** Concentric spheres of evenly spaced radii. Draws are uniform within each shell between two of them. */
export interface Shells {
  /** The thickness of a shell. */
  readonly spacing: number;
  /** The outermost squared radius. */
  readonly reach: number;
  /** The share of draws up to and including each shell. */
  readonly cumulative: Float64Array;
  /** Each shell's density is its entry here times e^`logScale`. */
  readonly densities: Float64Array;
  readonly logScale: number;
}

/** Distances of points from the centre, as they would be for new points, with weights. */
export interface Radii {
  readonly radii: Float64Array;
  readonly weights: Float64Array;
  readonly effectiveSize: number;
}

const SHELLS = 128;
/** The share of draws that follow a wide, heavy-tailed law in place of the points, in case these have missed a part. */
const DEFENSIVE_SHARE = 0.12;
const DEFENSIVE_WIDTH = 1.5;
/** A normal distribution's radii count for as much as this many points. */
const NORMAL_POINTS = 30;

/** Gives each shell the share of draws that the points suggest: a solid ball, a hollow one, or long tails. */
export function fitShells(dimensions: number, { radii, weights, effectiveSize }: Radii): Shells {
  const { mean, meanSquare } = momentsOfRadii(radii, weights);
  const variance = Math.max(meanSquare / dimensions, 1);
  const spacing = unitSpacing(dimensions) * Math.sqrt(variance);
  const spread = Math.sqrt(Math.max(0, meanSquare - mean * mean));
  const seen = smoothedHistogram(radii, weights, spacing, (spread * effectiveSize ** -0.25) / spacing);
  const trust = effectiveSize / (effectiveSize + NORMAL_POINTS);
  const { normal, wide, volumes } = lawsIn(dimensions);
  const shares = normalise(blend(blend(normal, seen, trust), wide, DEFENSIVE_SHARE));
  const logBall = (dimensions / 2) * Math.log(Math.PI * dimensions * variance) - logGamma(dimensions / 2 + 1);
  const [cumulative, densities] = [new Float64Array(SHELLS), new Float64Array(SHELLS)];
  for (let s = 0, sum = 0; s < SHELLS; s++) {
    cumulative[s] = sum += shares[s];
    densities[s] = Math.min(shares[s] / volumes[s], 1e200) || 0;
  }
  return { spacing, reach: (SHELLS * spacing) ** 2, cumulative, densities, logScale: -logBall };
}

function momentsOfRadii(radii: Float64Array, weights: Float64Array): { mean: number; meanSquare: number } {
  let total = 0;
  let first = 0;
  let second = 0;
  for (let i = 0; i < radii.length; i++) {
    total += weights[i];
    first += weights[i] * radii[i];
    second += weights[i] * radii[i] * radii[i];
  }
  return { mean: first / total, meanSquare: second / total };
}

/** The thickness of a shell where each coordinate's variance is 1. */
const unitSpacing = (dimensions: number) => (1.5 * Math.sqrt(dimensions) + 4.5) / SHELLS;

/** What the number of dimensions alone decides, for each shell. */
interface Laws {
  /** Its share under a normal distribution, and under the defensive one. */
  readonly normal: Float64Array;
  readonly wide: Float64Array;
  /** Over that of the ball of the typical radius, which keeps it within range in any dimension. */
  readonly volumes: Float64Array;
  /** The share of the ball out to its outer side that lies within its inner side. */
  readonly hollows: Float64Array;
}

const knownLaws = new Map<number, Laws>();

function lawsIn(dimensions: number): Laws {
  let laws = knownLaws.get(dimensions);
  if (!laws) knownLaws.set(dimensions, (laws = workOutLaws(dimensions)));
  return laws;
}

function workOutLaws(dimensions: number): Laws {
  const spacing = unitSpacing(dimensions);
  const freedom = 4 + dimensions / 2;
  const ball = (s: number) => ((s * spacing) / Math.sqrt(dimensions)) ** dimensions;
  return {
    normal: radialLaw(dimensions, spacing, (squared) => -squared / 2),
    wide: radialLaw(dimensions, spacing, (squared) => {
      return (-(freedom + dimensions) / 2) * Math.log1p(squared / (freedom * DEFENSIVE_WIDTH ** 2));
    }),
    volumes: Float64Array.from({ length: SHELLS }, (_, s) => ball(s + 1) - ball(s)),
    hollows: Float64Array.from({ length: SHELLS }, (_, s) => (s / (s + 1)) ** dimensions),
  };
}

/** The density at a squared distance from the centre, over e^`logScale`. */
export function densityAt(shells: Shells, squared: number): number {
  const shell = Math.sqrt(squared) / shells.spacing;
  return shell < SHELLS ? shells.densities[shell | 0] : 0;
}

export function drawFromShells(shells: Shells, z: Float64Array, random: Random): void {
  const { cumulative, spacing } = shells;
  const share = random.uniform();
  let shell = 0;
  for (let stride = SHELLS >> 1; stride > 0; stride >>= 1) shell += stride * +(cumulative[shell + stride - 1] < share);
  const hollow = lawsIn(z.length).hollows[shell];
  // V8 takes several times as long over a power.
  const radius = (shell + 1) * spacing * Math.exp(Math.log(hollow + (1 - hollow) * random.uniform()) / z.length);
  let squared = 0;
  for (let k = 0; k < z.length; k++) {
    const normal = (z[k] = random.normal());
    squared += normal * normal;
  }
  const scale = radius / Math.sqrt(squared);
  for (let k = 0; k < z.length; k++) z[k] *= scale;
}

function smoothedHistogram(radii: Float64Array, weights: Float64Array, spacing: number, width: number): Float64Array {
  const counts = new Float64Array(SHELLS);
  for (let i = 0; i < radii.length; i++) counts[Math.min(Math.floor(radii[i] / spacing), SHELLS - 1)] += weights[i];
  const reach = Math.ceil(3 * width) + 1;
  const bell = new Float64Array(reach + 1);
  for (let gap = 0; gap <= reach; gap++) bell[gap] = Math.exp((-0.5 * gap * gap) / Math.max(width * width, 0.25));
  const smooth = new Float64Array(SHELLS);
  for (let s = 0; s < SHELLS; s++) {
    if (counts[s] === 0) continue;
    for (let to = Math.max(0, s - reach); to <= Math.min(SHELLS - 1, s + reach); to++) {
      smooth[to] += counts[s] * bell[Math.abs(to - s)];
    }
  }
  return normalise(smooth);
}

/** The shells' shares under a density that is a function of the squared radius. */
function radialLaw(dimensions: number, spacing: number, logDensity: (squared: number) => number): Float64Array {
  const shares = new Float64Array(SHELLS);
  let highest = -Infinity;
  for (let s = 0; s < SHELLS; s++) {
    const radius = (s + 0.5) * spacing;
    highest = Math.max(highest, (shares[s] = (dimensions - 1) * Math.log(radius) + logDensity(radius * radius)));
  }
  for (let s = 0; s < SHELLS; s++) shares[s] = Math.exp(shares[s] - highest);
  return normalise(shares);
}

function normalise(shares: Float64Array): Float64Array {
  return dividedBy(shares, sumOf(shares));
}
