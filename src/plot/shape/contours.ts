import type * as D3Contour from "d3-contour";
import { loadPackage } from "../../common/load.js";
import { plusMultiple, rowsAtLeast } from "../../math/lists.js";
import { takeRows } from "../../math/matrix.js";
import { quickNormalCdf } from "../../math/special/quick-normal.js";
import { totalWeight, weightedQuantiles } from "../../math/weighted.js";
import type { Interval } from "../draw/axis.js";
import { blurAndTranspose, blurKernel } from "./blur.js";
import { CELLS, interpolate, shearedGrid, type Cloud, type Grid } from "./grid.js";
import { clipToStrip, simplify, type Point, type Ring } from "./polygons.js";

/** Less smoothing than this, in cells, would show the grid. */
const LEAST_BLUR = 0.7;

/**
 * For each share, the rings around the densest region that holds that share of the weight.
 *
 * Smoothing does not inflate them, for three reasons. It is done along the cloud's own slope. Each level is set by the
 * weight of the points inside, not by the smoothed density. And its width is cut until the regions are hardly larger
 * than the smallest that any width gives, which keeps thin ridges thin and modes apart.
 */
export function credibleContours(cloud: Cloud, shares: readonly number[]): Ring[][] {
  const grid = shearedGrid(cloud);
  if (grid.occupied.length === 0) return shares.map(() => []);
  const { density, peak } = bestSmoothed(grid, cloud.effectiveSize, shares);
  const heights = heightsAtPoints(grid.points, density, peak);
  const { contours } = loadPackage<typeof D3Contour>("d3-contour");
  const tracer = contours().size([CELLS, CELLS]);
  return levelsHolding(heights, grid.points.weights, shares).map((level) =>
    tracer
      // A hair lower, so that a cell right at the level has an area.
      .contour(density as unknown as number[], level * 0.999)
      .coordinates.flat()
      .map((ring) => clipToStrip(ring.map(([column, row]) => grid.toBox(column, row))))
      // A mode only a few cells wide has no points to spare.
      .map((ring) => (ring.length > 16 ? simplify(ring, 0.001) : ring))
      .filter((ring) => ring.length > 2)
      .map((ring) => ring.map(([u, v]): Point => [within(cloud.xRange, u), within(cloud.yRange, v)])),
  );
}

/** The density of the other draws at each point. `peak` is what a point of unit weight adds where it is. */
function heightsAtPoints(
  { columns, rows, weights, repeats }: Grid["points"],
  density: Float64Array,
  peak: number,
): Float64Array {
  const heights = new Float64Array(weights.length);
  for (let i = 0; i < heights.length; i++) {
    if (weights[i] === 0) continue;
    const height = interpolate(density, columns[i], rows[i]);
    // A draw with no neighbours would otherwise have no height at all.
    heights[i] = Math.max(height / 2, height - repeats * weights[i] * peak);
  }
  return heights;
}

const within = ([lower, upper]: Interval, share: number) => lower + share * (upper - lower);

/** The densities above which each share of the whole weight lies. The weights may fall short of 1. */
export function levelsHolding(densities: Float64Array, weights: Float64Array, shares: readonly number[]): number[] {
  const total = totalWeight(weights);
  return weightedQuantiles(
    densities,
    weights,
    shares.map((share) => Math.max(0, 1 - share / total)),
    "lower",
  );
}

type Trial = ReturnType<typeof smooth>;

/** The smoothest density whose regions are about as small as any. */
function bestSmoothed(grid: Grid, effectiveSize: number, shares: readonly number[]): Trial {
  const tolerance = 1.03 + 1.5 / Math.sqrt(effectiveSize);
  const trials: Trial[] = [];
  // Scott's rule, made a little wider since the levels undo what it does to a single hump.
  for (let factor = 1.25 * effectiveSize ** (-1 / 6); ; factor /= 1.5) {
    const sigmas = grid.spread.map((spread) => Math.max(LEAST_BLUR, Math.min(CELLS / 4, factor * spread)));
    const trial = smooth(grid, sigmas, shares);
    trials.push(trial);
    const worsening = trial.areas.every((area, i) => area > tolerance * trials[0].areas[i]);
    if (worsening || !(Math.max(...sigmas) > LEAST_BLUR)) break;
  }
  const least = shares.map((_, i) => Math.min(...trials.map(({ areas }) => areas[i])));
  const excess = ({ areas }: Trial) => Math.max(...areas.map((area, i) => area / least[i]));
  const allowed = Math.max(tolerance, Math.min(...trials.map(excess)));
  let best = trials.find((trial) => excess(trial) <= allowed)!;

  // Modes that are apart along one side need no less smoothing along the other.
  for (const side of [1, 0]) {
    while (best.sigmas[side] < trials[0].sigmas[side]) {
      const sigma = Math.min(trials[0].sigmas[side], 2 * best.sigmas[side]);
      const wider = smooth(grid, best.sigmas.with(side, sigma), shares);
      if (excess(wider) > allowed) break;
      best = wider;
    }
  }
  return best;
}

/**
 * The smoothed density, and the area that each share needs. Each draw is judged by the density of the others.
 * Otherwise the regions would hold less of the posterior than of these draws, and the least smoothing would always win
 * by drawing a small ring around every point.
 */
function smooth(grid: Grid, sigmas: readonly number[], shares: readonly number[]) {
  const [across, up] = sigmas.map(blurKernel);
  const density = blurAndTranspose(blurAndTranspose(grid.weights, CELLS, across), CELLS, up);
  // The box's top and bottom cross the grid at a slant, so the blur's own care for edges misses them.
  const reach = Math.hypot(sigmas[1] * grid.cellHeight, (grid.slope * sigmas[0]) / CELLS);
  const inBox = makeUpForEdges(density, grid.toBox(0.5, 0.5)[1], grid.cellHeight, grid.slope / CELLS, reach);

  const peak = across[across.length >> 1] * up[up.length >> 1];
  const ofOthers = plusMultiple(takeRows(density, grid.occupied, 1), -peak, grid.drawWeights);
  const areas = levelsHolding(ofOthers, grid.occupiedWeights, shares).map((level) =>
    level > 0 ? 1 + rowsAtLeast(inBox, level).length : density.length,
  );
  return { sigmas, density, peak, areas };
}

/**
 * Raises the density within `reach` of the box's top and bottom, and gives its values in the box. The first cell is at
 * height `origin` there, and each row and column adds its own rise.
 */
function makeUpForEdges(
  density: Float64Array,
  origin: number,
  rowRise: number,
  columnRise: number,
  reach: number,
): Float64Array {
  const inBox = new Float64Array(density.length);
  let size = 0;
  for (let row = 0, cell = 0; row < CELLS; row++) {
    for (let column = 0; column < CELLS; column++, cell++) {
      if (density[cell] === 0) continue;
      const v = origin + row * rowRise + column * columnRise;
      const depth = (v < 0.5 ? v : 1 - v) / reach;
      if (depth < 3) density[cell] /= quickNormalCdf(Math.max(-1.5, depth));
      if (depth >= 0) inBox[size++] = density[cell];
    }
  }
  return inBox.subarray(0, size);
}
