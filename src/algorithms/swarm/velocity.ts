import { concatenate, largestOf, negated } from "../../math/lists.js";
import type { Random } from "../../math/random.js";
import type { Arena, Particles } from "./particles.js";

/** The weights of a particle's inertia, its own best and its leader's best. */
export interface Coefficients {
  w: number;
  c1: number;
  c2: number;
}

/** The lowest and highest velocity along each coordinate. */
export interface SpeedLimits {
  readonly least: Float64Array;
  readonly most: Float64Array;
}

/** Updates the velocities of the particles, given the coefficients of each caste. */
export type Accelerate = (particles: Particles, byCaste: readonly Coefficients[], random: Random) => void;

/** v ← w v + c1 r₁ (own best − x) + c2 r₂ (leader's best − x), then the limits (Shi & Eberhart 1998). */
export function accelerator({ dimensions, periodic, widths }: Arena, limits: SpeedLimits): Accelerate {
  const periods = periodic.includes(true) ? widths.map((width, k) => (periodic[k] ? width : 0)) : undefined;
  const draws = new Int32Array(dimensions);
  const withinAllLimits = -largestOf(concatenate([limits.least, negated(limits.most)]));
  return (particles, byCaste, random) => {
    for (let i = 0; i < particles.leaders.length; i++) {
      random.fillWords(draws);
      const coefficients = byCaste[particles.castes[i]];
      const speeds = periods
        ? accelerateAround(particles, i, coefficients, draws, periods)
        : accelerateStraight(particles, i, coefficients, draws);
      if (!(speeds <= withinAllLimits)) limit(particles.velocities, i * dimensions, limits);
    }
  };
}

/** Drawing is much of the work, so r₁ and r₂ are the two halves of one random word. */
const HALF_WORD = 0x10000;

/** Gives the sum of the new speeds. It tests no period or limit, as most of a run is spent here. */
function accelerateStraight(
  { positions, velocities, bestPositions, leaders }: Particles,
  i: number,
  { w, c1, c2 }: Coefficients,
  draws: Int32Array,
): number {
  const ownWeight = c1 / HALF_WORD;
  const leaderWeight = c2 / HALF_WORD;
  const inertia = +w;
  // The `| 0`s spare the compiled loop its overflow checks.
  const row = (i * draws.length) | 0;
  const leaderRow = (leaders[i] * draws.length) | 0;
  let speeds = 0;
  for (let k = 0; k < draws.length; k++) {
    const at = (row + k) | 0;
    const x = positions[at];
    const draw = draws[k];
    const toOwn = ownWeight * (draw >>> 16) * (bestPositions[at] - x);
    const toLeader = leaderWeight * (draw & 0xffff) * (bestPositions[(leaderRow + k) | 0] - x);
    speeds += Math.abs((velocities[at] = inertia * velocities[at] + toOwn + toLeader));
  }
  return speeds;
}

/** The same where some coordinates wrap around, and their pulls go the shorter way. */
function accelerateAround(
  { positions, velocities, bestPositions, leaders }: Particles,
  i: number,
  { w, c1, c2 }: Coefficients,
  draws: Int32Array,
  periods: Float64Array,
): number {
  let speeds = 0;
  for (let k = 0, at = i * draws.length; k < draws.length; k++, at++) {
    const toOwn = shorterWay(bestPositions[at] - positions[at], periods[k]);
    const toLeader = shorterWay(bestPositions[leaders[i] * draws.length + k] - positions[at], periods[k]);
    const v = w * velocities[at] + (c1 / HALF_WORD) * (draws[k] >>> 16) * toOwn;
    speeds += Math.abs((velocities[at] = v + (c2 / HALF_WORD) * (draws[k] & 0xffff) * toLeader));
  }
  return speeds;
}

function shorterWay(gap: number, period: number): number {
  return period > 0 ? gap - period * Math.round(gap / period) : gap;
}

function limit(velocities: Float64Array, row: number, { least, most }: SpeedLimits): void {
  for (let k = 0; k < most.length; k++) {
    const v = velocities[row + k];
    if (v > most[k]) velocities[row + k] = most[k];
    else if (v < least[k]) velocities[row + k] = least[k];
  }
}

/** Coefficients that make a swarm fly apart would otherwise overflow; this many widths is no limit to any other. */
const FASTEST = 1e6;

/** From a cap that is a share of each width, and a clamp in the coordinates' own units. */
export function speedLimits(
  { widths }: Arena,
  share = FASTEST,
  [least, most]: readonly number[] = [-Infinity, Infinity],
): SpeedLimits {
  return {
    least: widths.map((width) => Math.max(least, -share * width)),
    most: widths.map((width) => Math.min(most, share * width)),
  };
}
