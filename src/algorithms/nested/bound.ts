import { outOfFrame } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Batch, Space } from "../algorithm.js";
import { cutAtSeams, findSeams, insideCube, shiftBySeams } from "../cube.js";
import { cover, logVolumeOf } from "./cover.js";
import { type Ellipsoid, fewestPoints, fitEllipsoid, insideAny } from "./ellipsoid.js";
import { findFriends, type Friends, hasFriend } from "./friends.js";
import { type LiveSet, outlineOf } from "./live-set.js";
import { withTips } from "./tips.js";

export type BoundKind = "none" | "single" | "multiple" | "friends";

/** A part of the unit cube that holds the live points: a union of ellipsoids, or with none of them the whole cube. */
export interface Bound {
  /** In the cube that starts at `seams`, where a mode that wraps around is in one piece. */
  readonly ellipsoids: readonly Ellipsoid[];
  readonly seams: Float64Array;
  /** ln of the ellipsoids' summed volumes, overlaps and overhangs included. */
  readonly logVolume: number;
  /** When present, only the part of the ellipsoids that is near a live point belongs to the bound. */
  readonly friends?: Friends;
}

/** Tries per point of a batch, which keeps a step short when the bound lies mostly outside the cube. */
const MOST_TRIES = 50;

export function wholeCube(dimensions: number): Bound {
  return { ellipsoids: [], seams: new Float64Array(dimensions), logVolume: 0 };
}

/** Bounds the region that the live points were drawn from, whose volume is about e^`logVolume`. */
export function buildBound(
  kind: BoundKind,
  space: Space,
  live: LiveSet,
  logVolume: number,
  earlier: Bound,
  random: Random,
): Bound {
  const { dimensions } = space;
  const points = outlineOf(live);
  const count = points.length / dimensions;
  if (kind === "none" || count < fewestPoints(dimensions)) return wholeCube(dimensions);
  const seams = findSeams(space, points);
  const cut = cutAtSeams(seams, points);
  const fit = (part: Float64Array) => fitEllipsoid(part, dimensions, earlier.ellipsoids);
  const tipped = (pieces: readonly Ellipsoid[]) => withTips(pieces, cut, live.order.subarray(0, live.count));
  const ellipsoids = kind === "single" ? [fit(cut).ellipsoid] : cover(cut, fit, tipped, logVolume);
  const friends = kind === "friends" ? findFriends(cut, dimensions, earlier.friends, random) : undefined;
  return { ellipsoids, seams, logVolume: logVolumeOf(ellipsoids), friends };
}

/** Fills a batch, as far as a fixed number of tries allows, with uniform draws from the bound. Gives the tries used. */
export function drawFromBound(bound: Bound, space: Space, batch: Batch, random: Random): number {
  const { ellipsoids, seams, logVolume, friends } = bound;
  const { dimensions, allows } = space;
  const { points } = batch;
  const capacity = batch.values.length;
  const z = new Float64Array(dimensions);
  const shares = new Float64Array(ellipsoids.length);
  for (let i = 0; i < shares.length; i++) shares[i] = Math.exp(ellipsoids[i].logVolume - logVolume);
  let tries = 0;
  let count = 0;
  for (; count < capacity && tries < MOST_TRIES * capacity; tries++) {
    const at = count * dimensions;
    if (logVolume >= 0) {
      for (let k = 0; k < dimensions; k++) points[at + k] = random.uniform();
      if (ellipsoids.length > 0 && !insideAny(ellipsoids, ellipsoids.length, points, at, z)) continue;
    } else {
      let chosen = 0;
      if (shares.length > 1) {
        for (let left = random.uniform(); chosen < shares.length - 1 && (left -= shares[chosen]) > 0;) chosen++;
      }
      drawFromEllipsoid(ellipsoids[chosen], points, at, z, random);
      // An overlap belongs to the first ellipsoid that holds it, or it would be drawn twice as often.
      if (!insideCube(points, at, dimensions) || insideAny(ellipsoids, chosen, points, at, z)) continue;
    }
    if (friends && !hasFriend(friends, points, at, z)) continue;
    shiftBySeams(seams, 1, points, at);
    if (!allows || allows(points, at)) count++;
  }
  batch.count = count;
  return tries;
}

function drawFromEllipsoid(ellipsoid: Ellipsoid, points: Float64Array, at: number, z: Float64Array, random: Random) {
  // Dropping two coordinates of a point on a sphere leaves one that is uniform in the ball; their squares sum to this.
  let squared = -2 * Math.log(random.uniform());
  for (let k = 0; k < z.length; k++) {
    const normal = (z[k] = random.normal());
    squared += normal * normal;
  }
  outOfFrame(ellipsoid, z, ellipsoid.radius / Math.sqrt(squared), points, at);
}
