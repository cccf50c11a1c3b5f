import type { Random } from "../../math/random.js";
import type { Steps } from "../algorithm.js";
import type { Shape } from "./shape.js";

/** An even number of walkers in the space's chart. */
export interface Ensemble {
  readonly points: Float64Array;
  readonly logLikelihoods: Float64Array;
}

/** One half of the ensemble moves, steered by the other, which keeps detailed balance (Foreman-Mackey et al. 2013). */
export interface Turn {
  readonly ensemble: Ensemble;
  readonly half: 0 | 1;
  readonly shape: Shape;
  /** The power that the likelihood is raised to; below 1 while annealing. */
  readonly beta: number;
  readonly random: Random;
}

/** A way of moving walkers that leaves the posterior unchanged. `Tuning` is plain data. */
export interface Kernel<Tuning> {
  /** Whether its moves use the shape's `density`, which takes time to learn. */
  readonly usesDensity: boolean;
  init(): Tuning;
  /** Moves half of the walkers, changing them and `tuning` after its last yield. Gives how many moved. */
  move(turn: Turn, tuning: Tuning): Steps<number>;
  /** Adapts to what the moves have recorded. It is called ever more rarely, so that the chain settles. */
  retune(tuning: Tuning): void;
}
