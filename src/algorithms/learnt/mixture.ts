import { blend } from "../../math/lists.js";
import { intoFrame, logScaleOf, meanOf, momentsOf, takeRows, whiten } from "../../math/matrix.js";
import { bisections, type Halves } from "../bisect.js";
import { type Blob, blobOf, type Cloud, fewestForShape, partOf, spreadOf } from "./cloud.js";
import { fitNest, type Nest } from "./nest.js";

/** A grid of modes gains nothing from its first cuts, so cutting goes on until it has lost this many nats a point. */
const hopelessLoss = (dimensions: number) => (dimensions <= 4 ? 0.4 : 0.17);
/** Every piece costs time at every point, so a cut must gain this many nats a point. */
const WORTHWHILE_GAIN = 0.06;
const MOST_CUTS = 8;
const SOFTENINGS = 2;
/** Below this share of a point, a piece leaves it out. */
const SLIGHT = 0.01;

export interface Piece {
  readonly weight: number;
  readonly nest: Nest;
}

/**
 * Learns a cloud's density as nests of ellipsoids. It cuts the cloud in two for as long as that should raise the
 * density at new points, then lets the pieces share their borders by expectation–maximisation.
 */
export function learnPieces(cloud: Cloud): Piece[] {
  const { covariance } = momentsOf(cloud.points, cloud.dimensions);
  let blobs = cutUp(cloud, blobOf(spreadOf(cloud), covariance), 0, MOST_CUTS);
  let parts = [cloud];
  for (let round = 0; round < SOFTENINGS && blobs.length > 1; round++) {
    const shared = shareOut(cloud, blobs);
    blobs = blobs.flatMap((blob, b) =>
      shared[b].weights.length > 0 ? blobOf(spreadOf(shared[b]), blob.covariance) : [],
    );
    parts = shared.filter(({ weights }) => weights.length > 0);
  }
  return blobs.map((blob, b) => ({ weight: blob.weight, nest: fitNest(blob, parts[b]) }));
}

function scoreOf(blobs: readonly Blob[]): number {
  return blobs.reduce((sum, { score }) => sum + score, 0);
}

/** `loss` is what the cuts that led to this cloud have lost, and have yet to win back. */
function cutUp(cloud: Cloud, whole: Blob, loss: number, cutsLeft: number): Blob[] {
  if (cutsLeft === 0 || whole.effectiveSize < 1.5 * fewestForShape(cloud.dimensions)) return [whole];
  const cut = bestCut(cloud, whole);
  if (!cut) return [whole];
  const { parts, blobs } = cut;
  const lossNow = Math.max(0, loss + (whole.score - scoreOf(blobs)) / whole.weight);
  if (lossNow > hopelessLoss(cloud.dimensions)) return [whole];
  const heavier = +(blobs[1].weight > blobs[0].weight);
  const first = cutUp(parts[heavier], blobs[heavier], lossNow, cutsLeft - 1);
  // After two losing cuts, the lighter half alone would hardly pay for both.
  if (first.length === 1 && loss > 0 && lossNow > loss) return [whole];
  const second = cutUp(parts[1 - heavier], blobs[1 - heavier], lossNow, cutsLeft - 1);
  const pieces = heavier === 0 ? first.concat(second) : second.concat(first);
  return scoreOf(pieces) > whole.score + WORTHWHILE_GAIN * whole.weight ? pieces : [whole];
}

interface Cut {
  readonly parts: readonly Cloud[];
  readonly blobs: readonly Blob[];
}

function bestCut(cloud: Cloud, whole: Blob): Cut | undefined {
  const { dimensions, points } = cloud;
  const frame = { centre: meanOf(points, dimensions), factor: whole.factor };
  let best: Cut | undefined;
  for (const halves of bisections(points, whiten(frame, points), frame)) {
    if (halves[0].length === 0 || halves[1].length === 0) continue;
    const cut = cutInto(halves, cloud);
    if (!best || scoreOf(cut.blobs) > scoreOf(best.blobs)) best = cut;
  }
  return best;
}

function cutInto(halves: Halves, cloud: Cloud): Cut {
  const parts = [partOf(cloud, halves[0]), partOf(cloud, halves[1])];
  const a = spreadOf(parts[0]);
  const b = spreadOf(parts[1]);
  const pooled = blend(a.covariance, b.covariance, b.weight / (a.weight + b.weight));
  return { parts, blobs: [blobOf(a, pooled), blobOf(b, pooled)] };
}

/** The points that a blob has a share in, and their shares of the weight. */
interface Members {
  readonly rows: number[];
  readonly shares: number[];
}

/** Each blob's share of each point. */
function shareOut(cloud: Cloud, blobs: readonly Blob[]): Cloud[] {
  const { dimensions, points } = cloud;
  const members = blobs.map((): Members => ({ rows: [], shares: [] }));
  const logHeights = Float64Array.from(blobs, (blob) => Math.log(blob.weight) - logScaleOf(blob));
  enrol(cloud, blobs, logHeights, members);
  return members.map(({ rows, shares }) => ({
    dimensions,
    points: takeRows(points, new Int32Array(rows), dimensions),
    weights: new Float64Array(shares),
  }));
}

function enrol(cloud: Cloud, blobs: readonly Blob[], logHeights: Float64Array, members: readonly Members[]): void {
  const { dimensions, points, weights } = cloud;
  const z = new Float64Array(dimensions);
  const claims = new Float64Array(blobs.length);
  for (let i = 0; i < weights.length; i++) {
    let highest = -Infinity;
    for (let b = 0; b < blobs.length; b++) {
      highest = Math.max(highest, (claims[b] = logHeights[b] - intoFrame(blobs[b], points, i * dimensions, z) / 2));
    }
    let total = 0;
    for (let b = 0; b < blobs.length; b++)
      total += claims[b] = claims[b] > highest - 8 ? Math.exp(claims[b] - highest) : 0;
    for (let b = 0; b < blobs.length; b++) {
      if (claims[b] < SLIGHT * total) continue;
      members[b].rows.push(i);
      members[b].shares.push((weights[i] * claims[b]) / total);
    }
  }
}
