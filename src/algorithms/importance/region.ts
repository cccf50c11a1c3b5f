import type { Random } from "../../math/random.js";
import { LOG_SQRT_TWO_PI } from "../../math/special/normal.js";
import { quickNormalCdf } from "../../math/special/quick-normal.js";
import type { Space } from "../algorithm.js";
import { normalScore, normalScores } from "../chart.js";
import { cutAtSeams, findSeams, insideCube, shiftBySeams } from "../cube.js";
import type { Cloud } from "../learnt/cloud.js";
import { type Density, drawFromDensity, heightAt, learnDensity, type Scratch } from "../learnt/density.js";
import { densityIn } from "../learnt/nest.js";

/**
 * A learnt bound with a density inside it; with no nests, the prior. It lives in normal scores, where the prior is a
 * standard normal: there the cube has no walls, and a parameter that the data leave free costs nothing.
 */
export interface Region extends Density {
  readonly seams: Float64Array;
}

export function priorRegion(dimensions: number): Region {
  const none = new Float64Array(0);
  return { nests: [], shares: none, heights: none, logScale: 0, seams: new Float64Array(dimensions) };
}

/** Learns from points of the unit cube and their normal scores, which it may change. */
export function learnRegion(space: Space, points: Float64Array, cloud: Cloud): Region {
  const seams = findSeams(space, points);
  if (seams.some((seam) => seam !== 0)) cloud.points.set(normalScores(cutAtSeams(seams, points)));
  const { nests, shares, heights, logScale } = learnDensity(cloud);
  return { nests, shares, heights, logScale: logScale + space.dimensions * LOG_SQRT_TWO_PI, seams };
}

/** Writes a draw and its normal scores at `at`. A few are of no use, and it says so. */
export function drawFromRegion(
  region: Region,
  points: Float64Array,
  scores: Float64Array,
  at: number,
  z: Float64Array,
  random: Random,
): boolean {
  const { seams, nests } = region;
  const dimensions = z.length;
  if (nests.length === 0) {
    for (let k = 0; k < dimensions; k++) scores[at + k] = normalScore((points[at + k] = random.uniform()));
    return true;
  }
  if (!drawFromDensity(region, scores, at, z, random)) return false;
  for (let k = 0; k < dimensions; k++) points[at + k] = quickNormalCdf(scores[at + k]);
  if (!insideCube(points, at, dimensions)) return false;
  shiftBySeams(seams, 1, points, at);
  for (let k = 0; k < dimensions; k++) if (seams[k] !== 0) scores[at + k] = normalScore(points[at + k]);
  return true;
}

/** ln of the region's density in the unit cube at the point at `at`. */
export function logDensityIn(
  region: Region,
  points: Float64Array,
  scores: Float64Array,
  at: number,
  scratch: Scratch,
): number {
  const { seams, nests, logScale } = region;
  if (nests.length === 0) return 0;
  const { y } = scratch;
  let squared = 0;
  for (let k = 0; k < y.length; k++) {
    const cut = points[at + k] - seams[k];
    const score = (y[k] = seams[k] === 0 ? scores[at + k] : normalScore(cut - Math.floor(cut)));
    squared += score * score;
  }
  const height = heightAt(region, scratch);
  return height > 0 ? Math.log(height) + logScale + squared / 2 : -Infinity;
}

/** The nest that gives most of the density at a point of the cube that starts at the region's seams. */
export function nestOf({ nests, heights }: Region, cut: Float64Array, at: number, { y, offset, z }: Scratch): number {
  if (nests.length === 1) return 0;
  for (let k = 0; k < y.length; k++) y[k] = normalScore(cut[at + k]);
  let owner = 0;
  let most = 0;
  for (let n = 0; n < nests.length; n++) {
    const height = heights[n] * densityIn(nests[n], y, offset, z);
    if (!(height > most)) continue;
    owner = n;
    most = height;
  }
  return owner;
}
