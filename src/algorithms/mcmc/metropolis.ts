import { copyRow } from "../../math/matrix.js";
import { createBatch, type Space } from "../algorithm.js";
import { chartOf } from "../chart.js";
import { cutAtSeams, insideCube, shiftBySeams, wrapIntoCube } from "../cube.js";
import { newScratch } from "../learnt/density.js";
import type { Kernel, Turn } from "./ensemble.js";
import { chooseMove, favourTravel, type MoveMix, newMix, squaredJump } from "./mix.js";
import { differential, independent, type Mover, snooker, stretch } from "./moves.js";

const MOVES = { stretch, differential, snooker, independent };
export type MoveName = keyof typeof MOVES;
export const MOVE_NAMES = Object.keys(MOVES) as MoveName[];

const LEAST_SHARES: Record<MoveName, number> = { stretch: 0.04, differential: 0.1, snooker: 0.02, independent: 0.05 };

/** Metropolis–Hastings with a mix of moves: as `weights` say, or else favouring those that travel furthest. */
export function metropolis(
  space: Space,
  walkers: number,
  weights?: Partial<Record<MoveName, number>>,
): Kernel<MoveMix> {
  const { dimensions, periodic } = space;
  const { logPrior } = chartOf(space);
  const count = walkers / 2;
  const wraps = periodic.includes(true);
  const moves = Object.values(MOVES);
  const batch = createBatch(count, dimensions);
  const logFactors = new Float64Array(count);
  const chosen = new Uint8Array(count);
  const scratch = newScratch(dimensions);

  function propose({ ensemble, half, shape, random }: Turn, mix: MoveMix): void {
    const points = wraps ? cutAtSeams(shape.seams, ensemble.points) : ensemble.points;
    const first = (1 - half) * count;
    const proposals = batch.points;
    const mover: Mover = { dimensions, points, first, others: count, shape, proposals, scratch, random };
    for (let i = 0; i < count; i++) {
      const move = moves[(chosen[i] = chooseMove(mix, random))];
      const to = i * dimensions;
      logFactors[i] = move(mover, (half * count + i) * dimensions, to);
      if (logFactors[i] === -Infinity) proposals[to] = NaN;
      else if (!wraps) continue;
      // Only a symmetric step may cross a seam; the others are refused there, as at a wall.
      const isInside =
        move === differential ? wrapIntoCube(space, proposals, to) : insideCube(proposals, to, dimensions);
      if (isInside) shiftBySeams(shape.seams, 1, proposals, to);
      else proposals[to] = NaN;
    }
  }

  function accept({ ensemble: { points, logLikelihoods }, half, shape, beta, random }: Turn, mix: MoveMix): number {
    let accepted = 0;
    for (let i = 0; i < count; i++) {
      const walker = half * count + i;
      mix.calls[chosen[i]]++;
      const logPriorRatio = logPrior(batch.points, i * dimensions) - logPrior(points, walker * dimensions);
      const logRatio = beta * (batch.values[i] - logLikelihoods[walker]) + logPriorRatio + logFactors[i];
      if (!(logRatio >= 0 || isBelowExp(random.uniform(), logRatio))) continue;
      mix.travel[chosen[i]] += squaredJump(shape, periodic, points, walker * dimensions, batch.points, i * dimensions);
      copyRow(batch.points, i, points, walker, dimensions);
      logLikelihoods[walker] = batch.values[i];
      accepted++;
    }
    return accepted;
  }

  return {
    usesDensity: !weights || Boolean(weights.independent),
    init: () => newMix(MOVE_NAMES.map((name) => (weights ? (weights[name] ?? 0) : 1))),

    *move(turn, mix) {
      propose(turn, mix);
      yield batch;
      return accept(turn, mix);
    },

    retune(mix) {
      if (!weights)
        favourTravel(
          mix,
          MOVE_NAMES.map((name) => LEAST_SHARES[name]),
        );
    },
  };
}

/** Whether u < eˣ. Most often 1 + x ≤ eˣ ≤ 1 / (1 − x) tells, without a logarithm. */
function isBelowExp(u: number, x: number): boolean {
  return u < 1 + x || (u * (1 - x) < 1 && Math.log(u) < x);
}
