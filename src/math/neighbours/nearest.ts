import { BLOCK, measureBy, workspaceFor, writeBlocks } from "./distances.js";

/** For each point, the same number of others, nearest first, and their distances: squared ones, for the 2-norm. */
export interface Neighbours {
  readonly members: Int32Array;
  readonly distances: Float64Array;
}

/** How distances are measured: by the `p`-norm, with each coordinate in its unit. */
export interface Metric {
  readonly units: Float64Array;
  readonly p: number;
}

/** Up to this many points, every distance is kept until all are known, which takes 4 MB. */
const MOST_KEPT = 1000;

/** The entries that the distances of all blocks before block `b` take. */
const entriesBefore = (b: number) => (BLOCK * BLOCK * b * (b + 1)) >> 1;

/** Fills in `neighbours`. If `areEarlier`, its members are those of the same points a little earlier, which saves time. */
export function findNeighbours(
  points: Float64Array,
  { units, p }: Metric,
  neighbours: Neighbours,
  areEarlier: boolean,
): void {
  const count = points.length / units.length;
  const blocks = Math.ceil(count / BLOCK);
  const size = BLOCK * units.length;
  const start = blocks * size;
  const isBounded = areEarlier && count <= MOST_KEPT;
  const { room, measureSquares } = workspaceFor(start + (isBounded ? entriesBefore(blocks) : BLOCK * BLOCK * blocks));
  const measure = p === 2 ? measureSquares : measureBy(p, room);
  const furthest = new Float64Array(count).fill(Infinity);
  // What was left in the last block's spare places could be slow to compute with.
  room.fill(0, start - size, start);
  writeBlocks(points, units, room);
  if (isBounded) {
    for (let b = 0; b < blocks; b++) measure(b * size, size, start + entriesBefore(b));
    boundBy(neighbours.members, room, start, furthest);
  }
  clearLists(neighbours.distances, furthest);
  for (let b = 0; b < blocks; b++) {
    if (!isBounded) measure(b * size, size, start);
    keepNearest(room, isBounded ? start + entriesBefore(b) : start, b * BLOCK, neighbours, furthest);
  }
}

/**
 * Writes for each point a distance just beyond all its `earlier` neighbours, and so beyond its nearest too.
 * Neighbours tend to stay neighbours, which spares the lists most of their insertions.
 */
function boundBy(earlier: Int32Array, room: Float64Array, start: number, bounds: Float64Array): void {
  const each = (earlier.length / bounds.length) | 0;
  for (let i = 0, at = 0; i < bounds.length; i++) {
    let bound = 0;
    for (let n = 0; n < each; n++, at++) {
      const later = Math.max(i, earlier[at]);
      const block = start + entriesBefore((later / BLOCK) | 0);
      bound = Math.max(bound, room[block + (i + earlier[at] - later) * BLOCK + (later % BLOCK)]);
    }
    bounds[i] = bound * (1 + 1e-15) + 1e-300;
  }
}

function clearLists(distances: Float64Array, bounds: Float64Array): void {
  const each = (distances.length / bounds.length) | 0;
  for (let i = 0, at = 0; i < bounds.length; i++) for (let n = 0; n < each; n++) distances[at++] = bounds[i];
}

/** Offers each pair of a block's point and an earlier one to the lists of both. The block's distances are at `start`. */
function keepNearest(
  room: Float64Array,
  start: number,
  first: number,
  { members, distances }: Neighbours,
  furthest: Float64Array,
): void {
  const each = (members.length / furthest.length) | 0;
  for (let i = first; i < Math.min(first + BLOCK, furthest.length); i++) {
    let own = furthest[i];
    for (let j = 0, at = (start + i - first) | 0; j < i; j++, at = (at + BLOCK) | 0) {
      const distance = room[at];
      if (distance < own) own = insert(distances, members, i * each, each, distance, j);
      if (distance < furthest[j]) furthest[j] = insert(distances, members, j * each, each, distance, i);
    }
    furthest[i] = own;
  }
}

/** Puts a point in its place in one sorted list, whose last entry drops out, and gives the new last distance. */
function insert(
  distances: Float64Array,
  members: Int32Array,
  start: number,
  size: number,
  distance: number,
  j: number,
) {
  let at = start + size - 1;
  for (; at > start && distances[at - 1] > distance; at--) {
    distances[at] = distances[at - 1];
    members[at] = members[at - 1];
  }
  distances[at] = distance;
  members[at] = j;
  return distances[start + size - 1];
}
