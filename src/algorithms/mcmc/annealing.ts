import { largestOf, sumOf } from "../../math/lists.js";
import { takeRows } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Space, Steps } from "../algorithm.js";
import type { Ensemble } from "./ensemble.js";
import { metropolis } from "./metropolis.js";
import type { MoveMix } from "./mix.js";
import { type Shape, shapeOf } from "./shape.js";

/** A population on its way from the prior to the posterior. */
export interface Annealing {
  readonly ensemble: Ensemble;
  readonly mix: MoveMix;
  shape: Shape;
  beta: number;
  /** Half-sweeps and accepted moves at this temperature. */
  turns: number;
  accepted: number;
  done: boolean;
}

export interface Annealer {
  init(fromPrior: Ensemble, random: Random): Annealing;
  step(annealing: Annealing, random: Random): Steps;
}

/** The share of the population that each rise in beta keeps, in effect. */
const SURVIVING_SHARE = 0.5;
/** Summed squared jumps per coordinate, in variances, after which a point has forgotten its twins. A fresh draw gives 2. */
const TRAVEL_WANTED = 2.5;

/**
 * Sequential Monte Carlo (Del Moral, Doucet & Jasra 2006): raise the likelihood's power, resample, move, repeat.
 * Walkers dropped straight from the prior would stick in whichever mode they met first; these arrive in each mode
 * roughly in proportion to its mass.
 */
export function annealer(space: Space, size: number): Annealer {
  const kernel = metropolis(space, size);
  const { dimensions } = space;
  const movesWanted = 1.5 + dimensions / 4;
  const mostSweeps = 8 + 2 * dimensions;

  function cool(annealing: Annealing, random: Random): void {
    const { points, logLikelihoods } = annealing.ensemble;
    const rise = riseInBeta(logLikelihoods, 1 - annealing.beta);
    const survivors = random.shuffle(resample(weightsAt(logLikelihoods, rise), random));
    points.set(takeRows(points, survivors, dimensions));
    logLikelihoods.set(takeRows(logLikelihoods, survivors, 1));
    annealing.beta = rise === 1 - annealing.beta ? 1 : annealing.beta + rise;
    annealing.shape = shapeOf(space, points);
    annealing.turns = annealing.accepted = 0;
    kernel.retune(annealing.mix);
  }

  return {
    init(ensemble, random) {
      const shape = shapeOf(space, ensemble.points);
      const annealing = { ensemble, mix: kernel.init(), shape, beta: 0, turns: 0, accepted: 0, done: false };
      cool(annealing, random);
      return annealing;
    },

    *step(annealing, random) {
      const { ensemble, shape, beta, mix } = annealing;
      const accepted = yield* kernel.move({ ensemble, half: annealing.turns % 2 ? 1 : 0, shape, beta, random }, mix);
      annealing.accepted += accepted;
      const sweeps = ++annealing.turns / 2;
      const hasTravelled = sumOf(mix.travel) >= TRAVEL_WANTED * dimensions * size;
      const hasMoved = hasTravelled || annealing.accepted >= movesWanted * size;
      if (sweeps % 1 !== 0 || (!hasMoved && sweeps < mostSweeps)) return;
      if (beta === 1) annealing.done = true;
      else cool(annealing, random);
    },
  };
}

function weightsAt(logLikelihoods: Float64Array, rise: number): Float64Array {
  const weights = new Float64Array(logLikelihoods.length);
  const highest = largestOf(logLikelihoods);
  for (let i = 0; i < weights.length; i++) weights[i] = Math.exp(rise * (logLikelihoods[i] - highest));
  return weights;
}

/** Whether the weights of this rise are worth enough of the points. */
function keepsEnough(logLikelihoods: Float64Array, highest: number, rise: number): boolean {
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < logLikelihoods.length; i++) {
    const weight = Math.exp(rise * (logLikelihoods[i] - highest));
    sum += weight;
    squares += weight * weight;
  }
  return sum * sum >= SURVIVING_SHARE * logLikelihoods.length * squares;
}

/** Bisects in ln(rise), because log likelihoods may differ by anything up to 1e308. */
function riseInBeta(logLikelihoods: Float64Array, most: number): number {
  const highest = largestOf(logLikelihoods);
  if (keepsEnough(logLikelihoods, highest, most)) return most;
  let [low, high] = [-740, Math.log(most)];
  while (high - low > 0.1) {
    const middle = (low + high) / 2;
    if (keepsEnough(logLikelihoods, highest, Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}

/** Systematic resampling: each index comes up within one of its expected number of times. */
function resample(weights: Float64Array, random: Random): Int32Array {
  const gap = sumOf(weights) / weights.length;
  const chosen = new Int32Array(weights.length);
  let left = gap * (random.uniform() - 1);
  for (let i = 0, index = 0; i < chosen.length; i++) {
    for (left += gap; index < weights.length - 1 && left >= weights[index]; index++) left -= weights[index];
    chosen[i] = index;
  }
  return chosen;
}
