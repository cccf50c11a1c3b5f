import { allRows } from "../../math/lists.js";
import { type Frame, frameOf, intoFrame, takeRows, whiten } from "../../math/matrix.js";
import { findNeighbours, type Neighbours } from "../../math/neighbours/nearest.js";
import type { Random } from "../../math/random.js";

/** The MLFriends region (Buchner 2016, 2019): all that lies within one radius of a live point, in a learnt metric. */
export interface Friends {
  readonly metric: Frame;
  /** The live points in the metric's coordinates. */
  readonly centres: Float64Array;
  readonly squaredRadius: number;
  /** How many separate groups the live points form. */
  readonly clusters: number;
  /** The shape of the clusters about their own centres, which is the next region's metric. */
  readonly nextMetric: Frame;
}

/** Finding neighbours costs the square of this. Any fair sample of the live points outlines the same region. */
const MOST_CENTRES = 400;
const BOOTSTRAP_ROUNDS = 30;
/** A bootstrap round leaves out all of a point's listed neighbours about once in 160,000 times. */
const NEIGHBOURS = 12;

/** `each` is the number listed for a point. */
type Lists = Neighbours & { readonly each: number };

export function findFriends(
  all: Float64Array,
  dimensions: number,
  earlier: Friends | undefined,
  random: Random,
): Friends {
  const rows = allRows(all.length / dimensions);
  const points = takeRows(all, random.shuffle(rows).subarray(0, MOST_CENTRES), dimensions);
  const metric = { ...(earlier?.nextMetric ?? frameOf(points, dimensions)), centre: points.slice(0, dimensions) };
  const centres = whiten(metric, points);
  const neighbours = nearestNeighbours(centres, dimensions);
  const squaredRadius = bootstrapRadius(neighbours, random);
  const labels = linkClusters(neighbours, squaredRadius);
  const nextMetric = frameOf(aboutClusterMeans(points, labels, dimensions), dimensions);
  return { metric, centres, squaredRadius, clusters: new Set(labels).size, nextMetric };
}

/** Whether the point at `at` is in the region. `z` is scratch space. */
export function hasFriend(friends: Friends, points: Float64Array, at: number, z: Float64Array): boolean {
  const { centres, squaredRadius } = friends;
  const dimensions = z.length;
  intoFrame(friends.metric, points, at, z);
  const first = z[0];
  for (let from = 0; from < centres.length; from = (from + dimensions) | 0) {
    let squared = (centres[from] - first) * (centres[from] - first);
    if (squared > squaredRadius) continue;
    for (let k = 1; k < dimensions; k++) {
      const gap = centres[from + k] - z[k];
      squared += gap * gap;
    }
    if (squared <= squaredRadius) return true;
  }
  return false;
}

function nearestNeighbours(points: Float64Array, dimensions: number): Lists {
  const count = points.length / dimensions;
  const each = Math.min(NEIGHBOURS, count - 1);
  const found = { members: new Int32Array(count * each), distances: new Float64Array(count * each) };
  findNeighbours(points, { units: new Float64Array(dimensions).fill(1), p: 2 }, found, false);
  return { ...found, each };
}

/** The squared radius at which every bootstrap sample would have found all the points that it left out. */
function bootstrapRadius({ members, distances, each }: Lists, random: Random): number {
  const count = members.length / each;
  const isKept = new Uint8Array(count);
  let furthest = 0;
  for (let round = 0; round < BOOTSTRAP_ROUNDS; round++) {
    isKept.fill(0);
    for (let i = 0; i < count; i++) isKept[random.integer(count)] = 1;
    for (let i = 0; i < count; i++) {
      if (isKept[i]) continue;
      let place = i * each;
      while (place < (i + 1) * each - 1 && !isKept[members[place]]) place++;
      furthest = Math.max(furthest, distances[place]);
    }
  }
  return furthest;
}

/** Friends of friends: gives each point the index of one member of its cluster. */
function linkClusters({ members, distances, each }: Lists, squaredRadius: number): Int32Array {
  const labels = allRows(members.length / each);
  const rootOf = (i: number) => {
    for (; labels[i] !== i; i = labels[i]) labels[i] = labels[labels[i]];
    return i;
  };
  for (let place = 0; place < members.length; place++) {
    if (distances[place] <= squaredRadius) labels[rootOf(Math.floor(place / each))] = rootOf(members[place]);
  }
  return labels.map((_, i) => rootOf(i));
}

function aboutClusterMeans(points: Float64Array, labels: Int32Array, dimensions: number): Float64Array {
  const sums = new Float64Array(points.length);
  const sizes = new Int32Array(labels.length);
  labels.forEach((label, i) => {
    sizes[label]++;
    for (let k = 0; k < dimensions; k++) sums[label * dimensions + k] += points[i * dimensions + k];
  });
  const offsets = points.slice();
  labels.forEach((label, i) => {
    for (let k = 0; k < dimensions; k++) offsets[i * dimensions + k] -= sums[label * dimensions + k] / sizes[label];
  });
  return offsets;
}
