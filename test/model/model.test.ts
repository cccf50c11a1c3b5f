import { test } from "uvu";
import * as assert from "uvu/assert";
import * as fb from "fitbook";
import { assertClose, Gaussian, gaussian, HOSTILE_NAMES, Line, Point, unit } from "./fixtures.js";

test("each of the three class styles gives real instances, in declaration order", () => {
  const model = fb.collection({
    peak: fb.model(Gaussian, { sigma: unit(), normalization: 5, centre: unit() }),
    line: fb.model(Line, { offset: unit(), slope: unit() }),
    point: fb.model(Point, { y: unit(), x: 7 }),
  });
  assert.equal(model.paths, ["peak.centre", "peak.sigma", "line.slope", "line.offset", "point.y"]);
  assert.equal(model.instanceFromVector([1, 2, 3, 4, 5]), {
    peak: new Gaussian(1, 5, 2),
    line: new Line({ slope: 3, offset: 4 }),
    point: Object.assign(new Point(), { x: 7, y: 5 }),
  });
});

test("subclasses inherit or extend their parent's parameters", () => {
  class Same extends Gaussian {
    tag = "same";
  }
  class Skewed extends Gaussian {
    constructor(
      public skew: number,
      ...rest: number[]
    ) {
      super(...rest);
    }
  }
  const values = { centre: 1, normalization: 2, sigma: unit() };
  assert.equal(fb.model(Same, values).instanceFromVector([3]), new Same(1, 2, 3));
  assert.equal(fb.model(Skewed, { ...values, skew: 9 }).instanceFromVector([3]), new Skewed(9, 1, 2, 3));
});

test("a subclass's own arguments do not hide a rest argument that it passes up", () => {
  class Pinned extends Gaussian {
    constructor(...rest: number[]) {
      super(50, ...rest);
    }
  }
  assert.equal(fb.model(Pinned, { normalization: 2, sigma: unit() }).instanceFromVector([3]), new Pinned(2, 3));
});

test("an argument stored under another name answers to both", () => {
  class Box {
    width: number;
    constructor(w: number) {
      this.width = w;
    }
  }
  const model = fb.model(Box, { width: unit() });
  assert.is(model.width, model.get("w"));
  assert.is(model.instanceFromVector([0.5]).width, 0.5);
});

test("parameters are linked, fixed and replaced by assignment", () => {
  const model = fb.collection({ left: gaussian(), right: gaussian() });
  model.right.centre = model.left.centre;
  model.left.sigma = 3;
  model.right.normalization = fb.prior.uniform(10, 20);
  assert.equal(model.paths, ["left.centre", "left.normalization", "right.normalization", "right.sigma"]);
  assert.equal(model.instanceFromUnit([0.25, 1, 0.5, 0.5]), {
    left: new Gaussian(25, 100, 3),
    right: new Gaussian(25, 15, 15),
  });
});

test("a frozen copy is made anew after any edit, also of a part", () => {
  const part = fb.collection({ a: fb.prior.uniform(0, 1), b: fb.prior.uniform(0, 1) });
  const whole = fb.collection({ part, c: fb.prior.uniform(0, 1) });
  const before = whole.frozen();
  part.a = 0.5;
  assert.equal([before.dimensions, whole.frozen().dimensions], [3, 2]);
  const unasserted = JSON.stringify(whole.frozen());
  part.assert("b", "<", 0.25);
  assert.is.not(JSON.stringify(whole.frozen()), unasserted);
});

test("an edit of a part reaches the whole, but not a frozen copy", () => {
  const part = gaussian();
  const whole = fb.collection([part]);
  const frozen = whole.frozen();
  assert.is(whole.dimensions, 3);
  part.sigma = 1;
  assert.equal([whole.dimensions, frozen.dimensions], [2, 3]);
  assert.throws(() => (frozen[0].sigma = 1), /frozen.*model\.copy\(\)/);
  assert.throws(() => frozen.assert("0.sigma", "<", 1), /frozen/);
  assert.is(frozen.copy().set("0.sigma", 1).dimensions, 2);
});

test("tuples, lists and classes nest", () => {
  class Galaxy {
    constructor(
      public centre: [number, number],
      public parts: Gaussian[],
    ) {}
  }
  const fixed = new Gaussian(4, 5, 6);
  const model = fb.model(Galaxy, { centre: [unit(), 2], parts: [gaussian(), fixed] });
  assert.equal(model.paths, ["centre.0", "parts.0.centre", "parts.0.normalization", "parts.0.sigma"]);
  assert.equal(model.instanceFromVector([0.5, 1, 2, 3]), new Galaxy([0.5, 2], [new Gaussian(1, 2, 3), fixed]));
});

test("each element of an array is a parameter of its own", () => {
  assert.equal(fb.array(3, unit()).instanceFromVector([1, 2, 3]), Float64Array.of(1, 2, 3));
  const grid = fb.array([2, 2], (row, column) => fb.prior.uniform(10 * row + column, 100));
  grid[1][1] = grid[0][1];
  assert.equal(grid.paths, ["0.0", "0.1", "1.0"]);
  assert.equal(grid.instanceFromUnit([0, 0, 0]), [Float64Array.of(0, 1), Float64Array.of(10, 1)]);
});

test("instances share nothing with each other or with the vector", () => {
  const model = fb.collection({ beta: fb.array(20, unit()), knots: [1, 2], data: new Float64Array(2000) });
  const vector = new Float64Array(20);
  const first = model.instanceFromVector(vector);
  first.beta[0] = first.knots[0] = first.data[0] = 9;
  const second = model.instanceFromVector(vector);
  assert.equal([vector[0], second.beta[0], second.knots[0], second.data[0]], [0, 0, 1, 0]);
});

test("a derived value adds no dimension, but its hidden inputs do", () => {
  const a = unit();
  const model = fb.collection({ sum: fb.derived([a, unit(), 100], (x, y, z) => x + y + z), a });
  assert.equal(model.paths, ["sum.1", "a"]);
  assert.equal(model.instanceFromVector([10, 1]), { sum: 111, a: 1 });
});

test("vectors, paths and log priors agree", () => {
  const model = gaussian();
  const vector = model.vectorFromUnit([0.5, 0.5, 0.1]);
  [50, 1, 3].forEach((value, i) => assertClose(vector[i], value, 1e-14));
  assert.equal(model.instanceFromPaths({ sigma: 3, centre: 50, normalization: 1 }), new Gaussian(50, 1, 3));
  assertClose(model.logPrior([50, 2, 3]), -Math.log(100 * 2 * Math.log(1e4) * 30), 1e-14);
  assert.is(model.logPrior([101, 2, 3]), -Infinity);
  assert.equal(model.draw(3, { seed: 1 }), model.draw(3, { seed: 1 }));
});

test("parts are found by walking, by class and by name", () => {
  const model = fb.collection({ peaks: [gaussian()], line: fb.model(Line, { slope: 1 }) });
  assert.equal(
    model
      .walk()
      .map(({ path, kind }) => `${path} ${kind}`)
      .slice(-4),
    ["peaks.0.sigma prior", "line model", "line.slope constant", "line.offset missing"],
  );
  assert.equal([...model.findByClass(Gaussian).keys()], ["peaks.0"]);
  assert.is(model.findByName("sigma").get("peaks.0.sigma"), model.peaks[0].sigma);
});

test("copies keep links and assertions, and leave the original alone", () => {
  const shared = unit();
  const model = fb.collection({ a: shared, b: shared, c: unit() }).assert("a", "<", "c");
  assert.is(fb.collection([model, model.copy()]).dimensions, 4);
  assert.is(fb.collection([model, model.copy({ linked: true })]).dimensions, 2);
  const replaced = model.replacing("a", 0.25);
  assert.equal([replaced.instanceFromVector([1]), replaced.assertions], [{ a: 0.25, b: 0.25, c: 1 }, ["a < c"]]);
  const freed = replaced.frozen().replacing("b", fb.prior.uniform(0, 1));
  assert.equal([freed.paths, freed.assertions, replaced.paths], [["b", "c"], ["a < c"], ["c"]]);
  assert.is(freed.c, model.c);
  assert.is(model.mapPriors(() => fb.prior.uniform(5, 6)).instanceFromUnit([0, 1]).b, 5);
  assert.is(model.a, shared);
});

test("attributes come from another model or from an instance", () => {
  const other = fb.collection({ centre: unit(), sigma: 2, stray: 1 });
  const taken = gaussian().withAttributesOf(other);
  assert.is(taken.centre, other.centre);
  assert.equal(taken.paths, ["centre", "normalization"]);
  assert.equal(
    gaussian()
      .withAttributesOf(new Gaussian(1, 2, 3))
      .instanceFromVector([]),
    new Gaussian(1, 2, 3),
  );
  assert.throws(() => gaussian().withAttributesOf({ x: 1 }), /no path in common/);
});

test("subsets keep whole classes, and the comparisons that they can still make", () => {
  const model = fb.collection({ left: gaussian(), right: gaussian() });
  model.assert("left.centre", "<", "right.centre").assert("left.sigma", "<", "right.sigma");
  const part = model.withPaths(["left", "right.centre"]);
  assert.equal(part.instanceFromVector([1, 2, 3, 4]), { left: new Gaussian(1, 2, 3), right: { centre: 4 } });
  assert.equal(part.assertions, ["left.centre < right.centre"]);
  assert.equal(model.withoutPaths(["left", "right.centre"]).paths, ["right.normalization", "right.sigma"]);
});

test("a model from an instance is fixed until a path or a class is freed", () => {
  const instance = {
    peaks: [new Gaussian(1, 2, 3), new Gaussian(4, 5, 6)],
    line: new Line({ slope: 2 }),
    beta: Float64Array.of(1),
  };
  assert.equal(fb.modelFromInstance(instance).instanceFromVector([]), instance);
  const config = fb.config({ priors: { Gaussian: { centre: unit(), normalization: unit(), sigma: unit() } } });
  assert.equal(fb.modelFromInstance(instance, { free: ["peaks.1.sigma"], config }).paths, ["peaks.1.sigma"]);
  assert.is(fb.modelFromInstance(instance, { free: ["peaks.1"], config }).dimensions, 3);
  assert.is(fb.modelFromInstance(instance, { free: [Gaussian], config }).dimensions, 6);
  assert.throws(() => fb.modelFromInstance(instance, { free: [Line], config }).paths, /no prior for line\.slope/);
  assert.throws(() => fb.modelFromInstance(instance, { free: ["beta"] }), /Assign a prior/);
});

test("an instance that its constructor would not make again is refused", () => {
  class Doubling {
    size: number;
    constructor(size: number) {
      this.size = 2 * size;
    }
  }
  class Secretive {
    #size: number;
    constructor(size: number) {
      this.#size = size;
    }
    area = () => this.#size ** 2;
  }
  assert.throws(() => fb.modelFromInstance(new Doubling(1)), /does not make this instance again/);
  assert.throws(() => fb.modelFromInstance(new Secretive(1)), /does not keep its argument size/);
});

test("any name is a parameter like another", () => {
  for (const name of HOSTILE_NAMES) {
    const model = fb.collection(
      Object.fromEntries([
        [name, unit()],
        ["other", unit()],
      ]),
    );
    model.set(name, fb.prior.uniform(2, 4)).assert(name, ">", "other");
    assert.equal(model.paths, [name, "other"]);
    assert.is(model.get(name).lower, 2);
    const instance = model.instanceFromUnit([0.5, 0]);
    assert.equal(Object.entries(instance), [
      [name, 3],
      ["other", 0],
    ]);
    assert.is(Object.getPrototypeOf(instance), Object.prototype);
    assert.is(model.label(name), name);
    assertClose(model.logPrior([3, 0.5]), -Math.LN2, 1e-15);
  }
});

test("slips name the thing and the remedy, and change nothing", () => {
  const model = fb.collection({ left: gaussian() });
  const before = JSON.stringify(model);
  const cases = [
    [() => fb.model(Gaussian, { center: 1 }), /no parameter "center"\. Did you mean "centre"/],
    [() => fb.model(Gaussian, { centre: 1 }).paths, /no prior for normalization, sigma.*fb\.prior\.uniform/],
    [() => fb.model(Gaussian, { centre: undefined }), /centre is undefined/],
    [() => fb.model(Gaussian, { centre: fb.prior.uniform }), /fb\.prior\.uniform itself.*Call it/],
    [() => fb.collection({ left: Gaussian }), /fb\.model\(Gaussian\)/],
    [() => fb.model(new Gaussian()), /modelFromInstance/],
    [() => fb.collection({ g: new Gaussian(unit()) }), /fb\.model\(Gaussian/],
    [() => (model.left.sigam = 1), /Did you mean "sigma"/],
    [() => model.left.sigam, /Did you mean "sigma"/],
    [() => model.set("centre", 1), /Did you mean "left\.centre"/],
    [() => model.set("left.sigma", NaN), /is NaN/],
    [() => model.set("left.sigma", model), /contains/],
    [() => model.assert("left", "<", 1), /not one number/],
    [() => model.assert("left.sigma", "=", 1), /comparison must be one of/],
    [() => model.instanceFromVector([1]), /has 3 free parameters/],
    [() => model.instanceFromUnit([50, 0, 0]), /instanceFromVector/],
    [() => model.instanceFromPaths({ "left.centre": 1 }), /no value for left\.normalization/],
    [() => fb.array(2, unit()).set("0", "text"), /array of numbers/],
    [() => fb.array([1e4, 1e4], unit()), /limit is 100,000/],
    [() => fb.collection({ "a.b": unit(), a: { b: unit() } }).paths, /two parameters have the path/],
  ];
  for (const [slip, message] of cases) assert.throws(slip, message);
  assert.is(JSON.stringify(model), before);
});

test("1,000 parameters keep their order through instances and JSON", () => {
  const model = fb.collection({ peaks: Array.from({ length: 200 }, gaussian), beta: fb.array(400, unit()) });
  const vector = Array.from({ length: 1000 }, (_, i) => i);
  const instance = fb.modelFromJSON(model.toJSON(), { Gaussian }).instanceFromVector(vector);
  assert.equal([...instance.peaks.flatMap(Object.values), ...instance.beta], vector);
  assert.is(model.instanceFromUnit(vector.map((i) => i / 1000)).beta[399], 0.999);
});

test.run();
