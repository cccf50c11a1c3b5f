import type { Steps } from "../../algorithm.js";
import { dot } from "../../../math/lists.js";
import { addProduct, addTo, dots, norm } from "../algebra.js";
import { advance, batchOf, detailed, isStopped, roomFor, type Terrain } from "../terrain.js";
import { type Curvature, withCurvature } from "./curvature.js";
import { type Linearised, type Step, type StepFinder, stepFinder } from "./linear.js";

/** A point and its residuals. The cost is the sum of their squares. */
export interface Fitted {
  readonly x: Float64Array;
  readonly residuals: Float64Array;
  readonly cost: number;
}

/** What a search of the trust region came to. */
export interface Move {
  /** Absent if no step, however short, was any good. */
  readonly to?: Fitted;
  readonly radius: number;
  /** The last point tried that was impossible. */
  readonly refused?: Float64Array;
}

const MOST_TRIALS = 100;
const LEAST_GAIN = 1e-4;
/** While a step could remove more than this share of the residuals, their curvature will go with them, and is ignored. */
const MOSTLY_LASTING = 0.5;

/** The neighbourhood of one point, in which its residuals are taken to be linear. */
export class TrustRegion {
  /** Half the gradient of the cost. */
  readonly gradient: Float64Array;
  /** The coordinates that matter and are not held by a bound. */
  readonly free: readonly number[];
  /** The length of the part of the residuals that a Gauss–Newton step would remove. */
  readonly removable: number;
  /** Changes of cost below this are lost in rounding. */
  readonly blur: number;
  /** Whether its steps allow for the curvature of the residuals. */
  readonly isCurved: boolean;
  private readonly linear: Linearised;
  private readonly finder: StepFinder;

  constructor(
    private readonly terrain: Terrain,
    private readonly from: Fitted,
    linear: Linearised,
    private readonly weights: Float64Array,
    curvature: Curvature | undefined,
  ) {
    const { columns, norms, noise } = linear.jacobian;
    const gradient = (this.gradient = dots(columns, from.residuals));
    this.free = [...norms.keys()].filter((k) => norms[k] > 0 && !isStopped(terrain, from.x, k, -gradient[k]));
    const plain = stepFinder(linear, this.free, weights);
    this.removable = plain.removable;
    this.isCurved = curvature?.isTrusted === true && plain.removable < MOSTLY_LASTING * Math.sqrt(from.cost);
    this.linear = this.isCurved ? withCurvature(linear, this.free, curvature!) : linear;
    this.finder = this.isCurved ? stepFinder(this.linear, this.free, weights) : plain;
    this.blur = 4 * noise * Math.sqrt(from.cost);
  }

  /** Tries shorter and shorter steps until one lowers the cost about as it should. */
  *search(radius: number): Steps<Move> {
    const { from, blur } = this;
    let refused: Float64Array | undefined;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const { x, resolve } = this.propose(radius);
      const step = this.stepTo(x);
      const [length, promised] = [this.lengthOf(step), this.gainOf(step)];
      if (!(length > 0 && promised > (trial === 0 ? 0 : blur))) break;
      let to = yield* fittedAt(x, "trial");
      if (!to) refused = x;
      // The cost cannot judge a step this small, but the gradient that chose it is still accurate.
      if (to && promised <= blur && to.cost <= from.cost + blur) return { to, radius: Math.max(radius, 10 * length) };
      if (to && from.cost - to.cost < 0.75 * promised) to = yield* this.corrected(to, step, resolve);
      const ratio = to ? (from.cost - to.cost) / promised : -Infinity;
      if (ratio < 0.25) radius = Math.min(radius, length) * (ratio < -10 ? 0.25 : 0.5);
      else if (ratio > 0.75) radius = Math.max(radius, 2 * length);
      if (ratio > LEAST_GAIN) return { to, radius, refused };
    }
    return { radius, refused };
  }

  /**
   * In a curved valley a straight step climbs the wall. The residuals that it met show the curve, and one more call
   * follows it, much as geodesic acceleration does (Transtrum & Sethna 2012).
   */
  private *corrected(met: Fitted, step: Float64Array, resolve: Step["resolve"]): Steps<Fitted> {
    const { columns } = this.linear.jacobian;
    const expected = addProduct(this.from.residuals.slice(), columns, step);
    const correction = resolve(dots(columns, addTo(met.residuals.slice(), -1, expected)));
    const share = this.lengthOf(correction) / this.lengthOf(step);
    if (!(share > 0 && share < 0.5)) return met;
    const other = yield* fittedAt(advance(this.terrain, met.x, correction, 1), "trial");
    return other && other.cost < met.cost ? other : met;
  }

  /** A step that leaves the box is bent along its faces or cut short at the first, whichever promises more. */
  private propose(radius: number): { x: Float64Array; resolve: Step["resolve"] } {
    const { terrain, from } = this;
    for (let { free, finder } = this; ; finder = stepFinder(this.linear, free, this.weights)) {
      const { step, resolve } = finder.within(radius);
      const room = roomFor(terrain, from.x, step);
      if (free.some((k) => isStopped(terrain, from.x, k, step[k]))) {
        free = free.filter((k) => !isStopped(terrain, from.x, k, step[k]));
        continue;
      }
      const bent = advance(terrain, from.x, step, 1);
      if (!(room < 1)) return { x: bent, resolve };
      const cut = advance(terrain, from.x, step, room);
      return { x: this.gainOf(this.stepTo(bent)) > this.gainOf(this.stepTo(cut)) ? bent : cut, resolve };
    }
  }

  private stepTo(x: Float64Array): Float64Array {
    return x.map((value, k) => value - this.from.x[k]);
  }

  private lengthOf(step: Float64Array): number {
    return norm(step.map((d, k) => d * this.weights[k]));
  }

  /** The fall in cost that the linear residuals predict. */
  private gainOf(step: Float64Array): number {
    const { triangle, target, jacobian } = this.linear;
    const scaled = step.map((d, k) => d * jacobian.norms[k]);
    const change = addProduct(new Float64Array(target.length), triangle, scaled);
    return -2 * dot(change, target) - dot(change, change);
  }
}

/** Nothing if the point is impossible. */
export function* fittedAt(x: Float64Array, purpose: "start" | "trial"): Steps<Fitted | undefined> {
  const batch = detailed(batchOf([x]), purpose);
  yield batch;
  const [residuals] = batch.details;
  return residuals && { x, residuals, cost: dot(residuals, residuals) };
}
