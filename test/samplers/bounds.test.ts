/** Nested sampling's bounds, on regions that can be drawn from exactly, and the noise in its volumes. */
import * as fb from "fitbook";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildBound, wholeCube } from "../../src/algorithms/nested/bound.js";
import { insideAny, REBUILD_AFTER } from "../../src/algorithms/nested/ellipsoid.js";
import { emptyLiveSet, insert } from "../../src/algorithms/nested/live-set.js";
import { volumeNoiseOf } from "../../src/algorithms/nested/volume-noise.js";
import { logGamma } from "../../src/math/special/gamma.js";
import { Random } from "../../src/math/random.js";
import { tiltedFunnel } from "../problems/others.js";
import { momentsOf } from "../problems/score.js";
import { assertEvidence, run } from "./samplers.js";

const LIVE_POINTS = 1000;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const logBall = (d, radius) => (d / 2) * Math.log(Math.PI * radius * radius) - logGamma(d / 2 + 1);

function inBall(d, radius, random) {
  const z = times(d, () => random.normal());
  const scale = (radius * random.uniform() ** (1 / d)) / Math.hypot(...z);
  return z.map((value) => 0.5 + scale * value);
}

function boundOf(kind, points, logLikelihood, logVolume, earlier?) {
  const dimensions = points[0].length;
  const live = emptyLiveSet(points.length, dimensions);
  for (const point of points) insert(live, Float64Array.from(point), 0, logLikelihood(point), -Infinity);
  const space = { dimensions, periodic: times(dimensions, () => false) };
  return buildBound(kind, space, live, logVolume, earlier ?? wholeCube(dimensions), new Random(1));
}

function missedShare({ ellipsoids }, points) {
  const z = new Float64Array(points[0].length);
  return mean(points.map((point) => +!insideAny(ellipsoids, ellipsoids.length, Float64Array.from(point), 0, z)));
}

test("a funnel's bound keeps the neck that one ellipsoid cuts off, in less volume", () => {
  for (const d of [6, 10]) {
    const random = new Random(d);
    // The width falls e-fold in every 0.1 of depth, and the likelihood rises with depth.
    const scale = 0.1 / (d - 1);
    const below = (least) => {
      const depth = least - scale * Math.log(random.uniform());
      return [0.1 + depth, ...inBall(d - 1, 0.3 * Math.exp(-depth / 0.1), random)];
    };
    const deepest = times(2000, () => below(scale * Math.log(LIVE_POINTS)));
    const logVolume = Math.log(scale) + logBall(d - 1, 0.3);
    const clouds = times(20, () => times(LIVE_POINTS, () => below(0)));
    const [tipped, single] = ["multiple", "single"].map((kind) => {
      const bounds = clouds.map((points) => boundOf(kind, points, (point) => point[0], logVolume));
      return {
        missed: mean(bounds.map((bound) => missedShare(bound, deepest))),
        logVolume: mean(bounds.map((bound) => bound.logVolume)),
      };
    });
    assert.ok(tipped.missed < single.missed / 3, `${tipped.missed} against ${single.missed}, in ${d} dimensions`);
    assert.ok(tipped.logVolume < single.logVolume);
  }
});

test("in 30 dimensions, remembering its shape halves a ball's bound, which still holds the ball", () => {
  const [d, random] = [30, new Random(1)];
  const distance = (point) => Math.hypot(...point.map((u) => u - 0.5));
  let [points, radius, bound] = [[], 0.4, undefined];
  const [gains, misses] = [[], []];
  for (let build = 0; build < 50; build++) {
    radius *= Math.exp(-REBUILD_AFTER / d);
    points = points.filter((point) => distance(point) < radius);
    points.push(...times(LIVE_POINTS - points.length, () => inBall(d, radius, random)));
    const rebuilt = (earlier?) => boundOf("single", points, (point) => -distance(point), logBall(d, radius), earlier);
    bound = rebuilt(bound);
    if (build < 25) continue;
    gains.push(rebuilt().logVolume - bound.logVolume);
    misses.push(
      missedShare(
        bound,
        times(1000, () => inBall(d, radius, random)),
      ),
    );
  }
  assert.ok(mean(gains) > Math.LN2, `a gain of ${mean(gains)}`);
  assert.ok(mean(misses) < 1 / LIVE_POINTS, `${mean(misses)} missed`);
});

test("the error of a mean from the volumes is its scatter over simulated shrinkages", () => {
  const [live, count, random] = [50, 1500, new Random(1)];
  const depths = Float64Array.from({ length: count }, (_, i) => (i + 1) / live);
  // The posterior in depth is normal about 15 with a width of 3, and the parameter is the depth that was expected.
  const weightsAt = (actual) => {
    const weights = actual.map((depth, i) => Math.exp(depths[i] - depth - (depths[i] - 15) ** 2 / 18));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight / total);
  };
  const offsets = times(1000, () => {
    let depth = 0;
    const weights = weightsAt(depths.map(() => (depth -= Math.log(random.uniform()) / live)));
    return (momentsOf({ weights, column: () => depths }, "").mean - 15) / 3;
  });
  const scatter = Math.sqrt(mean(offsets.map((offset) => offset ** 2)));
  const { error } = volumeNoiseOf(depths, weightsAt(depths), new Float64Array(count).fill(live));
  assert.ok(Math.abs(error / scatter - 1) < 0.1, `${error} against ${scatter}`);
});

test("with few live points on a funnel, nested warns of its means, and the two that can add live points do", async () => {
  const problem = tiltedFunnel(5, 2);
  const FEW = { livePoints: 100 };
  const fit = (name, seed) =>
    run(name, problem.model, problem.likelihood, seed, name === "nested" ? FEW : { ...FEW, effectiveSamples: 500 });
  const isOfVolumes = (warning) => /keeps changing as the likelihood rises.*Raise livePoints/.test(warning);
  for (const seed of [1, 2, 3]) {
    assert.ok((await fit("nested", seed)).diagnostics.warnings.some(isOfVolumes));
    for (const name of ["dynamicNested", "reactiveNested"]) {
      const result = await fit(name, seed);
      assert.ok(Math.max(...result.nestedRun.livePoints) > 1.4 * FEW.livePoints);
      assert.not.ok(result.diagnostics.warnings.some(isOfVolumes));
    }
  }
});

/** Nearly all the evidence is in a spike of volume e^−30, and the rest in a broad slope that decides the mean of x. */
function spikeAndSlope() {
  const width = Math.exp(-30);
  const logLikelihood = ({ x }) => Math.log(0.02 * (1 - x) + 1e-5 / (x + width) + Math.exp(-x / width) / width);
  return [fb.collection({ x: fb.prior.uniform(0, 1) }), logLikelihood] as const;
}

test("batches for a mean go where its noise arises, also far from the bulk, and so end", async () => {
  for (const seed of [1, 2, 3]) {
    const search = fb.search.dynamicNested({ livePoints: 50, effectiveSamples: 1000, tolerance: 1e-6 });
    const { status } = await search.fit(...spikeAndSlope(), { seed, maxCalls: 100_000, progress: false });
    assert.is(status, "complete");
  }
});

test("fresh draws that have missed a spike do not replace ln Z", async () => {
  for (const seed of [1, 2, 3]) {
    assertEvidence(await run("nested", ...spikeAndSlope(), seed, { tolerance: 1e-6 }), Math.log(1.0103));
  }
});

test.run();
