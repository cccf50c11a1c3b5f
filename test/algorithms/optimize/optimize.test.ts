import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Algorithm } from "../../../src/algorithms/algorithm.js";
import { dot } from "../../../src/math/lists.js";
import { cmaes } from "../../../src/algorithms/optimize/cmaes/cmaes.js";
import { fold, unfold } from "../../../src/algorithms/optimize/cmaes/fold.js";
import { cauchyPoint, compactHessian } from "../../../src/algorithms/optimize/lbfgs/direction.js";
import { lbfgs } from "../../../src/algorithms/optimize/lbfgs/lbfgs.js";
import { levenbergMarquardt } from "../../../src/algorithms/optimize/least-squares/levenberg.js";
import { fromStarts } from "../../../src/algorithms/optimize/starts.js";
import { isDetailed } from "../../../src/algorithms/optimize/terrain.js";
import { withTrail } from "../../../src/algorithms/optimize/trail.js";
import { Random } from "../../../src/math/random.js";
import { functionTask } from "../../../src/run/optimise/function-task.js";
import { terrainOf } from "../../../src/run/optimise/terrain.js";
import { box, list, near } from "../../run/optimise/functions.js";

const terrain = terrainOf(functionTask("test", { needs: "bounds" }, { bounds: box(2, 0.9) }));
const limits = { iterations: 1000, tolerance: 1e-8 };
const MAKERS: Record<string, () => Algorithm<unknown, unknown>> = {
  lbfgs: () => fromStarts(terrain, 2, lbfgs(terrain, { ...limits, memory: 5, hasGradient: false })),
  leastSquares: () => fromStarts(terrain, 2, levenbergMarquardt(terrain, limits)),
  cmaes: () => cmaes(terrain, { ...limits, population: 6, spread: 0.25, restarts: 1 }),
};

for (const [name, make] of Object.entries(MAKERS)) {
  test(`${name} resumes from a copy of any state with the same bits, and changes none in mid-step`, () => {
    const run = (isResumed: boolean) => {
      let [algorithm, random] = [withTrail(make(), 2), new Random(1)];
      let state = algorithm.init(random);
      while (!algorithm.finished(state)) {
        const saved = structuredClone(state);
        if (isResumed)
          [algorithm, state, random] = [withTrail(make(), 2), structuredClone(saved), new Random(random.words)];
        for (const batch of algorithm.step(state, random)) {
          if (isResumed) assert.equal(state, saved);
          for (let i = 0; i < batch.count; i++) {
            const [x, y] = batch.points.subarray(2 * i);
            const residuals = Float64Array.of(10 * (y - x * x), 1 - x);
            batch.values[i] = dot(residuals, residuals);
            if (isDetailed(batch)) batch.details[i] = residuals;
          }
        }
      }
      return algorithm.output(state);
    };
    assert.equal(run(true), run(false));
  });
}

test("the Cauchy point is the first minimum of the dense BFGS model along the bent path", () => {
  const random = new Random(1);
  const vector = (at: (i: number) => number) => Float64Array.from(list(6, at));
  for (let trial = 0; trial < 20; trial++) {
    const pairs = list(3, () => vector(() => random.normal())).map((s) => ({
      s,
      y: s.map((v, i) => v * (0.2 + i * random.uniform())),
    }));
    const hessian = compactHessian(pairs);
    let dense = list(6, (i) => vector((j) => (i === j ? hessian.theta : 0)));
    const times = (v: Float64Array) => vector((i) => dot(dense[i], v));
    for (const { s, y } of pairs) {
      const bs = times(s);
      dense = dense.map((row, i) => row.map((b, j) => b - (bs[i] * bs[j]) / dot(s, bs) + (y[i] * y[j]) / dot(s, y)));
    }
    const gradient = vector(() => random.normal());
    const room = { lower: vector((i) => -i * 0.2 * random.uniform()), upper: vector(() => random.uniform()) };
    const path = (t: number) => vector((i) => Math.max(room.lower[i], Math.min(room.upper[i], -t * gradient[i])));
    const model = (z: Float64Array) => dot(z, gradient) + dot(z, times(z)) / 2;
    let time = 0;
    while (model(path(time + 1e-3)) < model(path(time))) time += 1e-3;
    cauchyPoint(hessian, gradient, room).forEach((z, i) => near(z, path(time)[i], 1e-3 * Math.abs(gradient[i])));
  }
});

test("folding stays within the bounds, has no jumps, and is undone by unfolding", () => {
  for (const [lower, upper] of [
    [-1, 2],
    [0, Infinity],
    [-Infinity, 0.5],
  ]) {
    for (let y = -12; y < 12; y += 0.013) {
      const x = fold(y, lower, upper, 0.15);
      assert.ok(x >= lower && x <= upper);
      near(fold(y + 0.013, lower, upper, 0.15), x, 0.013 + 1e-12);
      near(fold(unfold(x, lower, upper, 0.15), lower, upper, 0.15), x, 1e-12);
    }
  }
});

test("a trail stays bounded however long the run", () => {
  const endless = withTrail(
    cmaes(terrain, { ...limits, population: 4, spread: 0.25, restarts: 15, iterations: 1e6 }),
    2,
  );
  const random = new Random(1);
  const state = endless.init(random);
  for (let step = 0; step < 2100; step++) {
    for (const { values } of endless.step(state, random)) values.forEach((_, i) => (values[i] = random.uniform()));
  }
  const { length } = endless.output(state)!.trail.costs;
  assert.ok(length >= 500 && length <= 1000, `${length} entries`);
});

test.run();
