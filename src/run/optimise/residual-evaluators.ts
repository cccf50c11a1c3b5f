import type { Batch } from "../../algorithms/algorithm.js";
import { dot } from "../../math/lists.js";
import { type DetailedBatch, isDetailed } from "../../algorithms/optimize/terrain.js";
import type { Analysis } from "../../analysis/analysis.js";
import { describeValue } from "../../common/text.js";
import type { Model } from "../../model/model.js";
import type { Prior } from "../../model/prior/prior.js";
import { type Callable, faultFromThrow } from "../evaluator.js";
import type { Goal } from "../model-evaluator.js";
import { ChartEvaluator } from "./chart.js";
import { FunctionEvaluator } from "./function-evaluator.js";
import { andThen, copyOfList } from "./returned.js";

/** Reads what a function gave as residuals, which must be equally many at every call. */
class ResidualReader {
  private count?: number;

  read(returned: unknown): Float64Array {
    const residuals = copyOfList(returned);
    if (!residuals?.length) {
      throw new TypeError(
        `leastSquares needs a list of numbers, one residual for each datum, but got ${describeValue(returned)}. ` +
          "Return the residuals themselves, not the sum of their squares.",
      );
    }
    if (residuals.length === (this.count ??= residuals.length)) return residuals;
    throw new RangeError(
      `It gave ${residuals.length} residuals, after ${this.count} before. Their number must not change.`,
    );
  }
}

/** Evaluates a function that returns residuals. The cost is the sum of their squares. */
export class ResidualFunctionEvaluator extends FunctionEvaluator {
  private readonly reader = new ResidualReader();

  protected override costOf(returned: unknown, batch: Batch, row: number): number {
    let residuals: Float64Array;
    try {
      residuals = this.reader.read(returned);
    } catch (error) {
      throw faultFromThrow(this.siteAt(batch, row), error);
    }
    const cost = dot(residuals, residuals);
    if (!isDetailed(batch)) return super.costOf(cost, batch, row);
    if (cost < Infinity) batch.details[row] = residuals;
    if (batch.purpose === "answer") this.bestCost = Infinity;
    const isForgiven = Number.isNaN(cost) && (batch.purpose === "trial" || batch.purpose === "probe");
    return super.costOf(isForgiven ? Infinity : cost, batch, row);
  }
}

/** How far −ln L may stray from half the sum of squares plus a constant, as a share of their sizes. */
const AGREEMENT = 1e-9;

/** Evaluates a model's residuals, and checks that its likelihood is nothing but their sum of squares. */
export class ResidualModelEvaluator<T> extends ChartEvaluator<T> {
  private readonly reader = new ResidualReader();
  private readonly priorResiduals: ((vector: Float64Array) => number)[];
  /** −ln L less half the sum of squares, from the point where rounding affected it least. */
  private constant?: { value: number; size: number };

  constructor(model: Model<T>, analysis: Analysis<T>, goal: Goal) {
    super(model, analysis, goal);
    if (!analysis.residuals) {
      throw new TypeError(
        "leastSquares.fit: the likelihood has no residuals. Use fb.analysis.gaussian(data, predict), give your " +
          "analysis a method residuals(instance), or use fb.search.lbfgs(), which takes any likelihood.",
      );
    }
    this.priorResiduals =
      goal === "posterior" ? model.priors.flatMap((prior, k) => priorResidual(prior, k, model.paths[k])) : [];
  }

  override evaluate(batch: Batch, from: number, to: number): number | Promise<number> {
    if (!isDetailed(batch)) return super.evaluate(batch, from, to);
    const vector = new Float64Array(this.dimensions);
    const isAllowed = (row: number) => this.locate(batch.points, row * this.dimensions, vector);
    if (batch.purpose === "probe") {
      for (let row = from; row < to; row++) {
        batch.values[row] = Infinity;
        if (!isAllowed(row)) continue;
        this.calls++;
        batch.details[row] = this.residualsAt(vector);
      }
      return to;
    }
    if (batch.purpose === "answer") this.bestCost = Infinity;
    return andThen(super.evaluate(batch, from, to), (reached) => {
      for (let row = from; row < reached; row++) {
        if (batch.values[row] === Infinity || !isAllowed(row)) continue;
        const residuals = (batch.details[row] = this.residualsAt(vector));
        this.checkSumOfSquares(batch.values[row], residuals ? dot(residuals, residuals) / 2 : NaN);
      }
      return reached;
    });
  }

  /** Workers take the points of a Jacobian, which are most of the work and need only residuals. */
  shares(batch: Batch): boolean {
    return isDetailed(batch) && batch.purpose === "probe";
  }

  override callable(): Callable {
    const { analysis } = this;
    const { build } = this.compiled;
    const residualsAt = (vector: Float64Array) => copyOfList(analysis.residuals!(build(vector)));
    return this.takesBatches ? (vectors: Float64Array[]) => vectors.map(residualsAt) : residualsAt;
  }

  override record(batch: DetailedBatch, rows: readonly number[], returned: readonly unknown[]): void {
    rows.forEach((row, i) => {
      batch.values[row] = Infinity;
      this.calls++;
      batch.details[row] = this.residualsAt(this.inputAt(batch, row)!, returned[i]);
    });
  }

  /** Nothing if any is not finite. `known` is what the analysis gave there in a worker. */
  private residualsAt(vector: Float64Array, known?: unknown): Float64Array | undefined {
    try {
      let residuals = this.reader.read(known ?? this.analysis.residuals!(this.compiled.build(vector)));
      if (this.priorResiduals.length > 0) {
        residuals = Float64Array.from([...residuals, ...this.priorResiduals.map((residualOf) => residualOf(vector))]);
      }
      return dot(residuals, residuals) < Infinity ? residuals : undefined;
    } catch (error) {
      throw faultFromThrow({ ...this.siteAt(vector), subject: "analysis's residuals" }, error);
    }
  }

  private checkSumOfSquares(cost: number, halfSquares: number): void {
    const here = { value: cost - halfSquares, size: 1 + Math.abs(cost) + halfSquares };
    const known = (this.constant ??= here);
    if (here.size < known.size) this.constant = here;
    if (Math.abs(here.value - known.value) <= AGREEMENT * (here.size + known.size)) return;
    throw new TypeError(
      "leastSquares.fit: the log likelihood is not −½ Σ residuals² plus a constant, so least squares would give the " +
        "wrong best fit. That is so when the noise depends on a parameter, and for Student-t noise. Use " +
        "fb.search.lbfgs(), which takes any likelihood.",
    );
  }
}

/** The prior as one more datum, for those priors whose logarithm is a square. */
function priorResidual(prior: Prior<unknown>, k: number, path: string): ((vector: Float64Array) => number)[] {
  const { mean, mu, sigma } = prior.settings as Record<string, number>;
  if (prior.family === "uniform" || prior.discrete) return [];
  if (prior.family === "normal") return [(vector) => (vector[k] - mean) / sigma];
  // The density's factor 1/x moves the peak down by σ².
  if (prior.family === "logNormal") return [(vector) => (Math.log(vector[k]) - mu) / sigma + sigma];
  throw new TypeError(
    `leastSquares.fit: by "posterior" needs uniform, normal or log-normal priors, but ${path} has ${prior}. Use ` +
      'fb.search.lbfgs({ by: "posterior" }).',
  );
}
