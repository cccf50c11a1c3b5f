/** The quick loops and tables, against the plain ways of getting the same. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { coarseRanks, LANDMARKS } from "../../src/math/coarse-ranks.js";
import { allRows, largestFew, sortFalling } from "../../src/math/lists.js";
import { logSumExp, runningLogSums } from "../../src/math/logarithms.js";
import { Random } from "../../src/math/random.js";
import { normalCdf } from "../../src/math/special/normal.js";
import { quickNormalCdf } from "../../src/math/special/quick-normal.js";

const SETTINGS = { seed: 1, numRuns: 200 };
const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -2000, max: 2000 }), fc.constant(-Infinity));
const lists = fc.array(value, { maxLength: 70, size: "max" }).map((list) => Float64Array.from(list));

test("the largest few are the end of a full sort", () => {
  const property = fc.property(lists, fc.integer({ min: 1, max: 80 }), (list, count) =>
    assert.equal(largestFew(list, count), list.toSorted().slice(-count)),
  );
  fc.assert(property, SETTINGS);
});

test("rows sort by falling keys, and ties keep their order", () => {
  const property = fc.property(lists, (keys) => {
    const sorted = [...keys.keys()].sort((a, b) => keys[b] - keys[a] || a - b);
    assert.equal([...sortFalling(allRows(keys.length), keys)], sorted);
  });
  fc.assert(property, SETTINGS);
});

test("running sums of exponentials neither overflow nor lose their start", () => {
  const property = fc.property(lists, (list) =>
    runningLogSums(list).forEach((sum, i) => {
      const whole = logSumExp(list.subarray(0, i + 1));
      assert.ok(sum === whole || Math.abs(sum - whole) < 1e-11, `${sum} is not ${whole}`);
    }),
  );
  fc.assert(property, SETTINGS);
});

test("with as many values as landmarks, a coarse rank is the number of smaller values", () => {
  const random = new Random(1);
  const kinds = [
    () => random.normal(),
    () => random.normal() / random.uniform() ** 4,
    () => random.integer(2) + 1e-9 * random.normal(),
    () => random.integer(5),
    () => 7,
  ];
  for (const draw of kinds) {
    const column = Float64Array.from({ length: LANDMARKS }, draw);
    const { ranks, counts } = coarseRanks(column);
    assert.equal(
      [...ranks],
      Array.from(column, (own) => column.filter((other) => other < own).length),
    );
    assert.is(counts[ranks[0]], ranks.filter((rank) => rank === ranks[0]).length);
  }
});

test("values beyond every landmark take the first and the last rank", () => {
  const column = Float64Array.from({ length: 100 * LANDMARKS }, (_, i) => Math.sin(i));
  [column[1], column[2]] = [-1e300, 1e300];
  assert.equal([...coarseRanks(column).ranks.subarray(1, 3)], [0, LANDMARKS]);
});

test("the quick normal distribution function has the digits of the slow one, far into the tail", () => {
  for (let z = -9; z < 9; z += 0.00137) {
    assert.ok(Math.abs(quickNormalCdf(z) / normalCdf(z) - 1) < 5e-14, `at ${z}`);
  }
  assert.equal([-Infinity, 0, Infinity, NaN].map(quickNormalCdf), [0, 0.5, 1, NaN]);
});

test.run();
