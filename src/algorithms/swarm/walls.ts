import type { Random } from "../../math/random.js";
import { clamp } from "../box.js";
import type { Arena, Particles } from "./particles.js";

export const BOUNDARY_HANDLERS = ["intermediate", "nearest", "reflective", "periodic", "shrink", "random"] as const;
export const VELOCITY_HANDLERS = ["unmodified", "adjust", "invert", "zero"] as const;

/** What becomes of a particle whose step would take it out of the box. */
export interface Walls {
  readonly boundary: (typeof BOUNDARY_HANDLERS)[number];
  readonly velocityHandler: (typeof VELOCITY_HANDLERS)[number];
  /** The share of its speed that `invert` leaves. */
  readonly rebound: number;
}

/** x ← x + v, within the box. */
export function moveParticles(arena: Arena, particles: Particles, walls: Walls, random: Random): void {
  const { dimensions, lower, upper } = arena;
  const { positions, velocities } = particles;
  if (walls.boundary === "shrink" || walls.boundary === "random")
    return moveWholeSteps(arena, particles, walls, random);
  // Coordinate by coordinate, which keeps each one's walls in registers.
  for (let k = 0; k < dimensions; k++) {
    let at = moveFreely(positions, velocities, k, dimensions, lower[k], upper[k]);
    for (
      ;
      at < positions.length;
      at = moveFreely(positions, velocities, at + dimensions, dimensions, lower[k], upper[k])
    ) {
      moveAgainstWalls(arena, particles, at - k, k, 1, walls, random);
    }
  }
}

/** For walls that change all of a particle's step if any coordinate crosses one. */
function moveWholeSteps(arena: Arena, particles: Particles, walls: Walls, random: Random): void {
  const { dimensions, lower, upper } = arena;
  const { positions, velocities } = particles;
  for (let row = 0; row < positions.length; row += dimensions) {
    const free = shareBeforeWall(arena, particles, row);
    for (let k = 0; k < dimensions; k++) {
      const x = positions[row + k] + velocities[row + k];
      if (!(free < 1) && x >= lower[k] && x <= upper[k]) positions[row + k] = x;
      else moveAgainstWalls(arena, particles, row, k, free, walls, random);
    }
  }
}

/** Moves one coordinate of each particle from `at` on, and gives the first that would cross a wall. A call in this loop would slow it. */
function moveFreely(
  positions: Float64Array,
  velocities: Float64Array,
  at: number,
  dimensions: number,
  lower: number,
  upper: number,
): number {
  for (; at < positions.length; at = (at + dimensions) | 0) {
    const x = positions[at] + velocities[at];
    if (!(x >= lower && x <= upper)) break;
    positions[at] = x;
  }
  return at;
}

/** Moves one coordinate that crosses a wall, or one of a particle that may take only the share `free` of its step. */
function moveAgainstWalls(
  arena: Arena,
  particles: Particles,
  row: number,
  k: number,
  free: number,
  walls: Walls,
  random: Random,
): void {
  const { lower, upper, widths, periodic } = arena;
  const { positions, velocities } = particles;
  const { boundary, velocityHandler, rebound } = walls;
  const from = positions[row + k];
  const v = velocities[row + k];
  let x = from + v;
  const crosses = x < lower[k] || x > upper[k];
  if (free < 1) x = boundary === "shrink" ? from + free * v : lower[k] + widths[k] * random.uniform();
  else if (!periodic[k]) x = handle(boundary, from, x, lower[k], upper[k]);
  if (periodic[k]) x = lower[k] + modulo(x - lower[k], widths[k]);
  // Rounding can leave any of these just outside.
  x = positions[row + k] = clamp(x, lower[k], upper[k]);

  if (periodic[k]) return;
  if (velocityHandler === "adjust") velocities[row + k] = x - from;
  else if (crosses && velocityHandler === "invert") velocities[row + k] = -rebound * v;
  else if (crosses && velocityHandler === "zero") velocities[row + k] = 0;
}

/** The share of a particle's step that comes before the first wall. */
function shareBeforeWall({ dimensions, lower, upper, periodic }: Arena, particles: Particles, row: number): number {
  let share = 1;
  for (let k = 0; k < dimensions; k++) {
    const v = particles.velocities[row + k];
    if (periodic[k] || v === 0) continue;
    share = Math.min(share, ((v > 0 ? upper[k] : lower[k]) - particles.positions[row + k]) / v);
  }
  return share;
}

/** Where one coordinate goes in place of `to`, which is beyond a wall. */
function handle(boundary: Walls["boundary"], from: number, to: number, lower: number, upper: number) {
  const width = upper - lower;
  const wall = to < lower ? lower : upper;
  if (boundary === "intermediate") return from + (wall - from) / 2;
  if (boundary === "periodic") return lower + modulo(to - lower, width);
  if (boundary !== "reflective") return wall;
  if (Math.abs(to - wall) <= width) return wall - (to - wall);
  return upper - Math.abs(modulo(to - lower, 2 * width) - width);
}

function modulo(value: number, period: number): number {
  return period > 0 ? value - period * Math.floor(value / period) : 0;
}
