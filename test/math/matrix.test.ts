import { test } from "uvu";
import * as assert from "uvu/assert";
import { blobOf, spreadOf } from "../../src/algorithms/learnt/cloud.js";
import { densityIn, fitNest } from "../../src/algorithms/learnt/nest.js";
import { addScatter, covarianceOf, frameOf, intoFrame, momentsOf, outOfFrame, whiten } from "../../src/math/matrix.js";
import { Random } from "../../src/math/random.js";

const random = new Random(1);
const normals = (length: number) => Float64Array.from({ length }, () => random.normal());
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);
const near = (a: Float64Array, b: ArrayLike<number>) =>
  a.forEach((value, i) => assert.ok(Math.abs(value - b[i]) < 1e-10, `${value} is not ${b[i]}, at ${i}`));

test("the unrolled scatter is the plain sum, whatever rows and points are left over", () => {
  for (const n of [5, 1, 2, 8, 3]) {
    for (const count of [1, 2, 3, 4, 9]) {
      const [points, centre, weights, sum] = [normals(count * n), normals(n), normals(count), normals(n * n)];
      const expected = sum.map((entry, at) => {
        const [j, k] = [Math.floor(at / n), at % n];
        const term = (i: number) =>
          (weights[i] / 3) * (points[i * n + j] - centre[j]) * (points[i * n + k] - centre[k]);
        return k > j ? entry : upTo(count).reduce((total, i) => total + term(i), entry);
      });
      addScatter(sum, points, centre, weights, 3);
      assert.equal(sum, expected);
    }
  }
});

test("a frame's point is centre + factor · z, and leads back to z", () => {
  for (const n of [1, 2, 3, 6, 7]) {
    const factor = normals(n * n).map((entry, at) => (at % (n + 1) === 0 ? 2 + entry ** 2 : entry));
    const [centre, z, points, back] = [normals(n), normals(n), normals(2 * n), normals(n)];
    outOfFrame({ centre, factor }, z, 1, points, n);
    near(
      points.subarray(n),
      upTo(n).map((j) => upTo(j + 1).reduce((sum, k) => sum + factor[j * n + k] * z[k], centre[j])),
    );
    near(Float64Array.of(intoFrame({ centre, factor }, points, n, back)), [Math.hypot(...z) ** 2]);
    near(back, z);
  }
});

test("whitening gives each point's own coordinates, whatever points are left over", () => {
  for (const [n, count] of [
    [1, 5],
    [3, 8],
    [4, 10],
    [9, 23],
  ]) {
    const points = normals(n * count);
    const [frame, z] = [frameOf(points, n), new Float64Array(n)];
    near(
      whiten(frame, points),
      upTo(count).flatMap((i) => (intoFrame(frame, points, i * n, z), [...z])),
    );
    const lower = momentsOf(points, n).covariance.map((entry, at) => (at % n <= at / n ? 2 * entry : 0));
    near(covarianceOf(frame, 2), lower);
  }
});

test("a nest's panels undo its frame, in any number of dimensions", () => {
  for (const dimensions of [1, 2, 9, 10, 11, 18, 30]) {
    const cloud = { dimensions, points: normals(200 * dimensions), weights: new Float64Array(200).fill(1) };
    const spread = spreadOf(cloud);
    const fitted = fitNest(blobOf(spread, spread.covariance), cloud);
    const nest = { ...fitted, steering: dimensions - 1, reach: Infinity, bend: undefined, warps: [] };
    const [z, point, back] = upTo(3).map(() => normals(dimensions));
    outOfFrame(nest, z, 1, point, 0);
    [point[0], point[dimensions - 1]] = [point[dimensions - 1], point[0]];
    densityIn(nest, point, normals(dimensions), back);
    near(back, z);
  }
});

test.run();
