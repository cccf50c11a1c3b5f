import { plusMultiple, rowsAtLeast } from "../../math/lists.js";
import { kishSize, weightedCovariance, weightedQuantiles } from "../../math/weighted.js";
import { widen, type Interval } from "../draw/axis.js";
import type { Point } from "./polygons.js";
import { pick } from "./thin.js";

/** Weighted points in a plane. */
export interface Cloud {
  x: Float64Array;
  y: Float64Array;
  /** They sum to 1. */
  weights: Float64Array;
  /** Independent draws that the points are worth. */
  effectiveSize: number;
  /** The box to draw in. The density may end abruptly at its sides, as at a prior's edge. */
  xRange: Interval;
  yRange: Interval;
}

/** Along each side of a grid. */
export const CELLS = 128;

/** A cloud, binned. */
export interface Grid {
  weights: Float64Array;
  /** The cells that hold any weight, how much, and how much of it one independent draw accounts for. */
  occupied: Int32Array;
  occupiedWeights: Float64Array;
  drawWeights: Float64Array;
  /** Each point's place in cells, its weight, and how many points share one independent draw. */
  points: { columns: Float64Array; rows: Float64Array; weights: Float64Array; repeats: number };
  /** The cloud's standard deviation along each side, in cells. */
  spread: number[];
  slope: number;
  cellHeight: number;
  /** From the grid to the box, scaled to a unit square. */
  toBox(column: number, row: number): Point;
}

/** Bins the cloud with its linear trend taken out of y, so that a strong correlation costs no resolution. */
export function shearedGrid({ x, y, weights: all, effectiveSize, xRange, yRange }: Cloud): Grid {
  const u = sharesAcross(x, xRange);
  const upright = sharesAcross(y, yRange);
  const weights = weightsInBox(u, upright, all);
  const [[uu, uv], [, vv]] = weightedCovariance([u, upright], weights);
  const slope = uu > 1e-12 ? uv / uu : 0;
  const v = plusMultiple(upright, -slope, u);
  const [low, high] = weightedQuantiles(v, weights, [0.001, 0.999]);
  // The extra width keeps an exact linear relation visible, as a line.
  const [bottom, top] = widen([low - 0.005, high + 0.005], 0.12);
  const cellHeight = (top - bottom) / CELLS;

  const [sums, squares] = [new Float64Array(CELLS * CELLS), new Float64Array(CELLS * CELLS)];
  binIntoCells(u, v, weights, bottom, cellHeight, sums, squares);
  const occupied = rowsAtLeast(sums, Number.MIN_VALUE);
  const repeats = Math.max(1, kishSize(all) / effectiveSize);
  return {
    weights: sums,
    occupied,
    occupiedWeights: pick(sums, occupied),
    drawWeights: pick(squares, occupied).map((square, i) => (repeats * square) / sums[occupied[i]]),
    points: { columns: u, rows: v, weights, repeats },
    spread: [Math.sqrt(uu) * CELLS, Math.sqrt(Math.max(0, vv - slope * uv)) / cellHeight],
    slope,
    cellHeight,
    toBox: (column, row) => [column / CELLS, bottom + row * cellHeight + (slope * column) / CELLS],
  };
}

function sharesAcross(values: Float64Array, range: Interval): Float64Array {
  const lower = range[0];
  const width = range[1] - lower;
  const shares = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) shares[i] = (values[i] - lower) / width;
  return shares;
}

function weightsInBox(u: Float64Array, v: Float64Array, weights: Float64Array): Float64Array {
  const inBox = new Float64Array(u.length);
  for (let i = 0; i < u.length; i++) if (u[i] >= 0 && u[i] <= 1 && v[i] >= 0 && v[i] <= 1) inBox[i] = weights[i];
  return inBox;
}

/** Turns `u` and `v` into cells, takes the weight from points off the grid, and sums the others' by cell. */
function binIntoCells(
  u: Float64Array,
  v: Float64Array,
  weights: Float64Array,
  bottom: number,
  cellHeight: number,
  sums: Float64Array,
  squares: Float64Array,
): void {
  for (let i = 0; i < u.length; i++) {
    u[i] *= CELLS;
    v[i] = (v[i] - bottom) / cellHeight;
    if (!(v[i] >= 0 && v[i] < CELLS)) weights[i] = 0;
    if (weights[i] === 0) continue;
    const cell = (v[i] | 0) * CELLS + Math.min(CELLS - 1, u[i] | 0);
    sums[cell] += weights[i];
    squares[cell] += weights[i] * weights[i];
  }
}

/** Values at the cells' centres, interpolated to a place on the grid as a contour tracer does. */
export function interpolate(values: Float64Array, column: number, row: number): number {
  const across = Math.max(0, Math.min(CELLS - 1, column - 0.5));
  const up = Math.max(0, Math.min(CELLS - 1, row - 0.5));
  const left = Math.min(CELLS - 2, Math.floor(across));
  const low = Math.min(CELLS - 2, Math.floor(up));
  const cell = low * CELLS + left;
  const below = values[cell] + (across - left) * (values[cell + 1] - values[cell]);
  const above = values[cell + CELLS] + (across - left) * (values[cell + CELLS + 1] - values[cell + CELLS]);
  return below + (up - low) * (above - below);
}
