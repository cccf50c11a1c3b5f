import type { Batch } from "../../algorithms/algorithm.js";
import type { Box } from "../../algorithms/box.js";
import { isPromise } from "../../analysis/analysis.js";
import { type Callable, type CallSite, faultFromThrow, faultFromValue, type ShareableEvaluator } from "../evaluator.js";
import { LONGEST_CHEAP, VectorPool } from "./vector-pool.js";

const BYTES = Float64Array.BYTES_PER_ELEMENT;
const FEWEST_TOGETHER = 8;

/** Evaluates a bare function at points of its box. A point outside costs +Infinity, without a call. */
export class FunctionEvaluator implements ShareableEvaluator {
  calls = 0;
  bestCost = Infinity;
  /** The best point so far; before any finite cost, the first point that was called. */
  best?: Float64Array;
  /** An async function leaves `evaluate` after each point, so copies of the later ones would be wasted. */
  private isAsync = false;
  private readonly copies: VectorPool;
  /** The bounds, made finite so that they shut out infinities too. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  constructor(
    private readonly f: (argument: never) => unknown,
    protected readonly box: Box,
    protected readonly paths: readonly string[],
    readonly takesBatches: boolean,
  ) {
    this.copies = new VectorPool(box.dimensions);
    this.least = Float64Array.from(box.lower, (bound) => Math.max(bound, -Number.MAX_VALUE));
    this.most = Float64Array.from(box.upper, (bound) => Math.min(bound, Number.MAX_VALUE));
  }

  evaluate(batch: Batch, from: number, to: number): number | Promise<number> {
    if (this.takesBatches) return this.evaluateTogether(batch, from, to);
    const f = this.f as (x: Float64Array) => unknown;
    const { dimensions } = this.box;
    const together = this.copyTogether(batch, from, to);
    let i = from;
    try {
      for (; i < to; i++) {
        const x = together
          ? new Float64Array(together, (i - from) * dimensions * BYTES, dimensions)
          : this.pointAt(batch, i);
        if (!x) continue;
        this.calls++;
        const returned = f(x);
        if (typeof returned !== "number" && isPromise(returned)) return this.settle(returned, batch, i);
        this.accept(returned, batch, i);
      }
    } catch (error) {
      throw faultFromThrow(this.siteAt(batch, i), error);
    }
    return to;
  }

  callable(): Callable {
    return this.f;
  }

  inputAt(batch: Batch, row: number): Float64Array | undefined {
    return this.pointAt(batch, row);
  }

  record(batch: Batch, rows: readonly number[], returned: readonly unknown[]): void {
    this.calls += rows.length;
    rows.forEach((row, i) => this.accept(returned[i], batch, row));
  }

  /** Checks what the function returned, and gives the cost. */
  protected costOf(returned: unknown, batch: Batch, row: number): number {
    if (typeof returned === "number" && returned > -Infinity) return returned;
    throw faultFromValue(this.siteAt(batch, row), returned, Infinity);
  }

  protected siteAt(batch: Batch, row: number | undefined): CallSite {
    return { subject: "function", paths: this.paths, vector: row === undefined ? undefined : this.pointAt(batch, row) };
  }

  /** A copy for the function to keep or change; nothing if the point is outside the box. */
  protected pointAt({ points, values }: Batch, row: number): Float64Array | undefined {
    const x = this.copies.next();
    if (copyWithin(points, row * x.length, this.least, this.most, x)) return x;
    values[row] = Infinity;
    return undefined;
  }

  /** One copy of many long points, which is quicker than one of each; nothing if any is outside the box. */
  private copyTogether({ points }: Batch, from: number, to: number): ArrayBuffer | undefined {
    const { dimensions } = this.box;
    if (this.isAsync || to - from < FEWEST_TOGETHER || dimensions <= LONGEST_CHEAP) return undefined;
    const copy = points.slice(from * dimensions, to * dimensions);
    for (let k = 0; k < dimensions; k++)
      if (!isWithin(copy, k, dimensions, this.least[k], this.most[k])) return undefined;
    return copy.buffer;
  }

  private accept(returned: unknown, batch: Batch, row: number): void {
    const cost = (batch.values[row] = this.costOf(returned, batch, row));
    if (cost >= this.bestCost && this.best) return;
    const { dimensions } = this.box;
    this.best = batch.points.slice(row * dimensions, (row + 1) * dimensions);
    this.bestCost = cost;
  }

  private async settle(pending: PromiseLike<unknown>, batch: Batch, row: number): Promise<number> {
    this.isAsync = true;
    try {
      this.accept(await pending, batch, row);
    } catch (error) {
      throw faultFromThrow(this.siteAt(batch, row), error);
    }
    return row + 1;
  }

  private async evaluateTogether(batch: Batch, from: number, to: number): Promise<number> {
    const rows: number[] = [];
    const points: Float64Array[] = [];
    for (let row = from; row < to; row++) {
      const x = this.pointAt(batch, row);
      if (!x) continue;
      rows.push(row);
      points.push(x);
    }
    if (rows.length === 0) return to;
    this.calls += rows.length;
    try {
      const returned = (await this.f(points as never)) as ArrayLike<unknown> | undefined;
      if (returned?.length !== rows.length) {
        throw new TypeError(
          `With { batch: true } it must return one value per point: it got ${rows.length} and gave ` +
            `${returned?.length ?? "no list"}.`,
        );
      }
      rows.forEach((row, i) => this.accept(returned[i], batch, row));
    } catch (error) {
      throw faultFromThrow(this.siteAt(batch, undefined), error);
    }
    return to;
  }
}

/** Copies the point at `at` into `x`, as long as it is within the bounds. */
function copyWithin(
  points: Float64Array,
  at: number,
  least: Float64Array,
  most: Float64Array,
  x: Float64Array,
): boolean {
  for (let k = 0; k < x.length; k++) {
    const value = points[(at + k) | 0];
    if (!(value >= least[k] && value <= most[k])) return false;
    x[k] = value;
  }
  return true;
}

/** Whether coordinate `k` of every point is within its bounds. */
function isWithin(points: Float64Array, k: number, dimensions: number, least: number, most: number): boolean {
  for (let at = k; at < points.length; at = (at + dimensions) | 0)
    if (!(points[at] >= least && points[at] <= most)) return false;
  return true;
}
