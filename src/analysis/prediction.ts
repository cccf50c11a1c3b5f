import { randomUUID } from "node:crypto";
import { describeValue } from "../common/text.js";
import { isList } from "../data/columns.js";
import { isPromise } from "./analysis.js";
import type { Points } from "./points.js";

/** Predicts y: at one x, or with `{ array }` at every x of the data at once, as a blur or an ODE needs. */
export type CurvePredictor<T> =
  ((instance: T, x: number) => number) | { array: (instance: T, x: Float64Array) => ArrayLike<number> };

/** Predicts pixels: one from its position, or with `{ array }` all at once (masked ones too), as a flat array. */
export type ImagePredictor<T> =
  | ((instance: T, x: number, y: number) => number)
  | { array: (instance: T, x: Float64Array, y: Float64Array) => ArrayLike<number> };

/** The user's prediction, checked, in either of its forms. Exactly one of `one` and `whole` exists. */
export interface Prediction<T> {
  readonly points: Points;
  readonly one?: (instance: T, x: number, y?: number) => number;
  readonly whole?: (instance: T) => ArrayLike<number>;
}

export function predictionOf<T>(points: Points, predictor: CurvePredictor<T> | ImagePredictor<T>): Prediction<T> {
  if (typeof predictor === "function") return { points, one: predictor as Prediction<T>["one"] };
  if (typeof predictor?.array !== "function") {
    throw new TypeError(
      `${points.owner}: the second argument is ${describeValue(predictor)}. Give a function that predicts one point, ` +
        `(instance, ${points.y ? "x, y" : "x"}) => value, or { array: (instance) => values } for all at once.`,
    );
  }
  const { x, y } = points;
  const whole = (instance: T) => {
    const values: unknown = predictor.array(instance, x, y as Float64Array);
    if (isList(values) && values.length === x.length) return values as ArrayLike<number>;
    throw new TypeError(
      `${points.owner}: the array function gave ${isList(values) ? `${values.length} values` : describeValue(values)}. ` +
        `Return one flat array of ${x.length} numbers${y ? ", masked pixels included" : ""}.`,
    );
  };
  return { points, whole };
}

/** The prediction at every point. Only masked ones may be NaN. */
export function predictAll<T>({ points, one, whole }: Prediction<T>, instance: T): Float64Array {
  const { x, y } = points;
  const values = whole?.(instance) ?? Array.from(x, (at, i) => (y ? one!(instance, at, y[i]) : one!(instance, at)));
  for (const i of points.kept) {
    if (typeof values[i] !== "number" || Number.isNaN(values[i])) refusePrediction(points, values[i], i);
  }
  return Float64Array.from(values);
}

function refusePrediction(points: Points, value: unknown, index: number): never {
  let remedy = "Return one number; to give all points at once, pass { array: (instance) => values }.";
  if (value === undefined) remedy = "Return a number: a function with braces needs a return statement.";
  if (isPromise(value))
    remedy = "It cannot be async: write an async logLikelihood in a class that extends fb.Analysis.";
  if (Number.isNaN(value)) {
    remedy =
      "Look for a misspelt parameter, 0 / 0, or the root or logarithm of a negative number, " +
      "and narrow the priors to where the model is defined.";
  }
  throw new TypeError(
    `${points.owner}: the prediction at ${points.place(index)} is ${describeValue(value)}. ${remedy}`,
  );
}

/** A sum over the points. `factor` and `nu` are there for the term to use. */
export type Sum<T> = (instance: T, factor?: number, nu?: number) => number;

/**
 * Compiles the loop that every likelihood call runs. `term` is code that adds to `sum`, given `predicted`,
 * `observed[i]` and whatever is in `scope`; no user's text enters it.
 *
 * V8 inlines a call only while it has seen one callee there, so a loop shared by all analyses would slow down as soon
 * as a notebook made a second one. Each gets its own code, up to `MOST_OWN_LOOPS`, made unique because V8 also shares
 * equal sources. Its arrays are constants, which frees the loop of bounds checks, and a NaN is traced to its point only
 * afterwards.
 */
export function compileSum<T>(prediction: Prediction<T>, term: string, scope: Record<string, unknown> = {}): Sum<T> {
  const { points, one, whole } = prediction;
  const { x, y, observed, kept } = points;
  const refuse = (value: unknown, index: number) => refusePrediction(points, value, index);
  const traceNaN = (instance: T) => predictAll(prediction, instance);
  const constants = { one, whole, x, y, observed, kept, count: kept.length, refuse, traceNaN, ...scope };
  const source = `"use strict";
    const { ${Object.keys(constants).join(", ")} } = constants;
    return function sumOverPoints(instance, factor, nu) {
      ${whole ? "const values = whole(instance);" : ""}
      let sum = 0;
      for (let k = 0; k < count; k++) {
        const i = ${kept.length < observed.length ? "kept[k]" : "k"};
        const predicted = ${whole ? "values[i]" : y ? "one(instance, x[i], y[i])" : "one(instance, x[i])"};
        if (typeof predicted !== "number") throw refuse(predicted, i);
        ${term}
      }
      if (sum !== sum) traceNaN(instance);
      return sum;
    };`;
  return makerOf(source, one)(constants) as Sum<T>;
}

type Maker = (constants: object) => unknown;

/** A shared loop is slower, but more copies than this take longer to compile, and crowd each other out of the cache. */
const MOST_OWN_LOOPS = 200;
const makers = new Map<string, { made: number; latest: Maker }>();

/** New code for a loop, until many have been made in one go for predictions with the same text. Later ones share. */
function makerOf(source: string, predict: unknown): Maker {
  const key = `${source}${predict}`;
  const { made, latest } = makers.get(key) ?? { made: 0 };
  if (latest && made >= MOST_OWN_LOOPS) return latest;
  // Analyses with an await between them are for separate fits.
  if (makers.size === 0) queueMicrotask(() => makers.clear());
  const maker = new Function("constants", `// ${randomUUID()}\n${source}`) as Maker;
  makers.set(key, { made: made + 1, latest: maker });
  return maker;
}
