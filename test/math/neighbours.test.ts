import { execFileSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { root } from "../../scripts/checkout.js";
import { assemble } from "../../scripts/wasm.js";
import { BLOCK, plainWorkspace, simdWorkspace, writeBlocks } from "../../src/math/neighbours/distances.js";
import { findNeighbours } from "../../src/math/neighbours/nearest.js";
import { SQUARES } from "../../src/math/neighbours/squares.js";
import { Random } from "../../src/math/random.js";

const random = new Random(1);
const cloud = (count, dimensions) => Float64Array.from({ length: count * dimensions }, () => random.normal());
const ones = (dimensions) => new Float64Array(dimensions).fill(1);

test("the committed binary is what its source assembles to", async () => {
  assert.is(SQUARES, await assemble(), "Run `npm run wasm`.");
});

test("WebAssembly gives the bits of the plain loop", () => {
  for (const dimensions of [1, 2, 7, 30]) {
    const [points, size] = [cloud(3 * BLOCK, dimensions), BLOCK * dimensions];
    const [simd, plain] = [simdWorkspace(1000), plainWorkspace(1000)].map(({ room, measureSquares }) => {
      writeBlocks(points, ones(dimensions), room);
      measureSquares(2 * size, size, 3 * size);
      return room.slice(3 * size, 1000);
    });
    assert.is(plain.filter((squared) => squared > 0).length, 3 * BLOCK * BLOCK - BLOCK);
    assert.equal(simd, plain);
  }
});

test("neighbours are the nearest, with their squared distances, as the workspace grows and is reused", () => {
  for (const [count, dimensions] of [
    [5, 1],
    [1100, 9],
    [42, 3],
  ]) {
    const points = cloud(count, dimensions);
    const found = { members: new Int32Array(3 * count), distances: new Float64Array(3 * count) };
    findNeighbours(points, { units: ones(dimensions), p: 2 }, found, false);
    for (const i of [0, count >> 1, count - 1]) {
      const squared = (j) =>
        ones(dimensions).reduce((sum, _, k) => sum + (points[i * dimensions + k] - points[j * dimensions + k]) ** 2, 0);
      const nearest = Array.from({ length: count }, (_, j) => j)
        .sort((a, b) => squared(a) - squared(b))
        .slice(1, 4);
      assert.equal([...found.members.subarray(3 * i, 3 * i + 3)], nearest);
      assert.equal([...found.distances.subarray(3 * i, 3 * i + 3)], nearest.map(squared));
    }
  }
});

test("a ring swarm flies the same where WebAssembly is missing, or its memory is refused", () => {
  const fly = (setup) => {
    const script = `${setup}
      const fb = await import("fitbook");
      const search = fb.search.swarm({ topology: "ring", iterations: 40 });
      const bounds = Array(5).fill([-1, 2]);
      console.log((await search.minimize((x) => Math.hypot(...x), { bounds, seed: 1, progress: false })).cost);`;
    return Number(execFileSync(process.execPath, ["--input-type=module", "--eval", script], { cwd: root }));
  };
  const cost = fly("");
  assert.ok(cost > 0 && cost < 0.1, String(cost));
  assert.is(fly("delete globalThis.WebAssembly;"), cost);
  assert.is(fly(`WebAssembly.Memory = class { constructor() { throw new RangeError("Out of memory"); } };`), cost);
});

test.run();
