import { checkOptions, mustBe, someFunction, trueOrFalse } from "../common/checks.js";
import { assertionsOf, describeAssertion, toAssertion } from "./assertions.js";
import { compileBranch } from "./compile.js";
import { checkEditable, setPath } from "./edit.js";
import { checkComplete, layoutOf } from "./layout.js";
import { notationFor } from "./notation.js";
import { outlineOf, outlineText } from "./outline.js";
import { NODE } from "./prior/bounded.js";
import { Prior } from "./prior/prior.js";
import { withProperties } from "./properties.js";
import type { Constructor } from "./signature.js";
import { fieldsOf, mapPriors, subset, takeAttributes } from "./transform.js";
import {
  Branch,
  cached,
  type Comparison,
  Constant,
  copyTree,
  Derived,
  type Node,
  placesOf,
  requireSlot,
} from "./tree.js";
import type { Member, Members } from "./types.js";
import { freshCopy } from "./values.js";
import { type DrawOptions, drawVectors, logPrior, toBuildable, vectorFromPaths, vectorFromUnit } from "./vectors.js";
import { type ModelJSON, toJSON, toYAML } from "./write.js";

/** A model whose instances are `T`s. Its parameters are properties: assign to one to link, fix or replace it. */
export type Model<T = unknown> = ModelMethods<T> & Members<T>;

/** One stop of `model.walk()`. */
export interface ModelPart {
  /** Its dotted path. */
  readonly path: string;
  /** What is there; `"missing"` is a parameter that has no prior yet. */
  readonly kind: "model" | "prior" | "derived" | "constant" | "missing";
  /** What `model.get(path)` gives. */
  readonly value: unknown;
}

/** What every model can do. Each method is one line of a function on the tree behind it. */
export class ModelMethods<out T> {
  /** @internal */
  readonly [NODE]: Branch;

  /** @internal */
  constructor(branch: Branch) {
    this[NODE] = branch;
    Object.defineProperty(this, NODE, { enumerable: false });
  }

  /** One dotted path for each free parameter, in declaration order. A linked one goes by its first. */
  get paths(): readonly string[] {
    return [...layoutOf(this[NODE]).paths];
  }

  /** The number of free parameters. */
  get dimensions(): number {
    return layoutOf(this[NODE]).paths.length;
  }

  /** The prior of each of `paths`. */
  get priors(): readonly Prior<unknown>[] {
    return layoutOf(this[NODE]).priors;
  }

  /** The assertions of the model and of its parts, as text. */
  get assertions(): string[] {
    return assertionsOf(this[NODE]).map(describeAssertion);
  }

  /** The prior, constant, derived value or model at a dotted path. `V` is its type in the instance. */
  get<V = number>(path: string): Member<V> {
    return valueAt(requireSlot("model.get", this[NODE], path)) as Member<V>;
  }

  /** Links, fixes or replaces what is at a dotted path. Other places that were linked to it keep the old prior. */
  set(path: string, value: unknown): this {
    setPath("model.set", this[NODE], path, value);
    return this;
  }

  /** The prior of the free parameter at `path`. */
  priorAt<V = number>(path: string): Prior<V> {
    const value: unknown = this.get(path);
    mustBe("a free parameter", (found) => found instanceof Prior)(value, "model.priorAt", path);
    return value as Prior<V>;
  }

  /** Allows only the values for which a comparison holds. It is part of the prior, which is renormalised. */
  assert(path: string, comparison: Comparison, other: string | number): this;
  /** Allows only the instances for which `test` is true. `name` is what to supply `test` under on loading. */
  assert(test: (instance: T) => boolean, options?: { name?: string }): this;
  assert(first: unknown, second?: unknown, third?: unknown): this {
    const branch = this[NODE];
    checkEditable("model.assert", branch);
    branch.assertions = [...branch.assertions, toAssertion(branch, first, second, third)];
    Branch.edits++;
    return this;
  }

  /** The instance with these physical values, in the order of `paths`. Priors and assertions are not checked. */
  instanceFromVector(vector: ArrayLike<number>): T {
    return compileBranch(this[NODE]).build(toBuildable("model.instanceFromVector", this[NODE], vector)) as T;
  }

  /** The instance at a point of the unit cube: each value is that quantile of its prior. */
  instanceFromUnit(unit: ArrayLike<number>): T {
    return compileBranch(this[NODE]).build(vectorFromUnit("model.instanceFromUnit", this[NODE], unit)) as T;
  }

  /** The instance with these values, such as `{ "left.centre": 50, … }`. */
  instanceFromPaths(values: Record<string, unknown>): T {
    return compileBranch(this[NODE]).build(vectorFromPaths("model.instanceFromPaths", this[NODE], values)) as T;
  }

  /** The physical values at a point of the unit cube. */
  vectorFromUnit(unit: ArrayLike<number>): Float64Array {
    return vectorFromUnit("model.vectorFromUnit", this[NODE], unit);
  }

  /** The sum of the priors' log densities, not renormalised for assertions; `-Infinity` where one fails. */
  logPrior(vector: ArrayLike<number>): number {
    return logPrior(this[NODE], vector);
  }

  /** Random physical vectors from the priors, all of which meet the assertions. */
  drawVectors(count: number, options: DrawOptions = {}): Float64Array[] {
    return drawVectors("model.drawVectors", this[NODE], count, options);
  }

  /** Random instances from the priors, all of which meet the assertions. */
  draw(count: number, options: DrawOptions = {}): T[] {
    return drawVectors("model.draw", this[NODE], count, options).map(compileBranch(this[NODE]).build) as T[];
  }

  /** Every part of the model, each before its own parts. */
  walk(): ModelPart[] {
    const places = placesOf(this[NODE]).filter(({ parent, isInput }) => parent && !isInput);
    return places.map(({ node, path }) => ({ path, kind: kindOf(node), value: valueOf(node) }));
  }

  /** The models of a class and of its subclasses, this one included, by path. */
  findByClass<Part extends object>(
    Class: Constructor<Part> | (abstract new (...args: never[]) => Part),
  ): Map<string, Model<Part>> {
    someFunction(Class, "model.findByClass", "Class");
    const matches = ({ shape }: Branch) =>
      shape.kind === "class" && (shape.Class === Class || shape.Class.prototype instanceof Class);
    const found = placesOf(this[NODE]).filter(
      ({ node, isInput }) => !isInput && node instanceof Branch && matches(node),
    );
    return new Map(found.map(({ node, path }) => [path, modelOf<Part>(node as Branch)]));
  }

  /** Whatever is called `name`, at any depth, by path. `V` is its type in the instance. */
  findByName<V = number>(name: string): Map<string, Member<V>> {
    const found = placesOf(this[NODE]).filter(({ key, parent, isInput }) => parent && !isInput && key === name);
    return new Map(found.map((place) => [place.path, valueAt(place) as Member<V>]));
  }

  /** An editable copy with parameters of its own, linked among themselves as here; with `linked`, the same parameters. */
  copy(options: { linked?: boolean } = {}): Model<T> {
    checkOptions("model.copy", options, { linked: trueOrFalse });
    return this.mapPriors((prior) => (options.linked ? prior : prior.copy()));
  }

  /** A snapshot, with the same priors, that cannot be edited and does not follow later edits. */
  frozen(): Model<T> {
    return modelOf(this[NODE].frozen ? this[NODE] : frozenCopy(this[NODE]));
  }

  /** A copy in which each prior is replaced by what `replace` returns. Links and assertions survive. */
  mapPriors(replace: (prior: Prior<unknown>, path: string) => unknown): Model<T> {
    someFunction(replace, "model.mapPriors", "replace");
    return modelOf(mapPriors(this[NODE], replace));
  }

  /**
   * A copy in which one parameter, given by path or as its prior, is `value` in every place that it is used. A path may
   * also name a fixed number, to free it or change it.
   */
  replacing(parameter: unknown, value: unknown): Model<T> {
    if (typeof parameter === "string" && typeof this.get(parameter) === "number") {
      return this.copy({ linked: true }).set(parameter, value);
    }
    const old = typeof parameter === "string" ? this.priorAt(parameter) : parameter;
    const isOurs = () => placesOf(this[NODE]).some(({ node }) => node === old && node instanceof Prior);
    mustBe("a path, or a prior of this model", isOurs)(old, "model.replacing", "parameter");
    return this.mapPriors((prior) => (prior === old ? value : prior));
  }

  /** A copy that takes the priors and constants of another model, or the values of an instance, where paths match. */
  withAttributesOf(source: object): Model<T> {
    const owner = "model.withAttributesOf";
    mustBe("a model or an instance", (value) => typeof value === "object" && value !== null)(source, owner, "source");
    return modelOf(takeAttributes(owner, this[NODE], fieldsOf(source)));
  }

  /** Only the parts at or below `paths`. What loses a part becomes a plain object, and loses the assertions that need it. */
  withPaths(paths: readonly string[]): Model {
    return modelOf(subset("model.withPaths", this[NODE], paths, true));
  }

  /** All but the parts at or below `paths`; see `withPaths`. */
  withoutPaths(paths: readonly string[]): Model {
    return modelOf(subset("model.withoutPaths", this[NODE], paths, false));
  }

  /** A parameter's label as plain Unicode text: the configured one, or else its path. */
  label(path: string): string {
    return notationFor(this[NODE], path).plain;
  }

  /** A parameter's label as LaTeX for math mode, without `$`. */
  latexLabel(path: string): string {
    return notationFor(this[NODE], path).latex;
  }

  /** A parameter's configured number format, such as `"{:.2f}"`. */
  numberFormat(path: string): string | undefined {
    return notationFor(this[NODE], path).format;
  }

  /** The whole tree as text: priors, links, constants and assertions. */
  toString(): string {
    return outlineText(outlineOf(this[NODE]));
  }

  /** The model as plain data, with links kept. `fb.modelFromJSON` reads it. */
  toJSON(): ModelJSON {
    return toJSON(this[NODE]);
  }

  /** The model as YAML. `fb.modelFromYAML` reads it. */
  toYAML(): string {
    return toYAML(this[NODE]);
  }
}

/** The class of all models, for `instanceof`. */
export const Model = ModelMethods;

/** Kept, so that fitting a model again finds its hot path already compiled. */
const frozenCopy = cached((root) => copyTree(root, () => undefined, true));

const models = new WeakMap<Branch, unknown>();

/** The one model that stands for a branch. @internal */
export function modelOf<T>(branch: Branch): Model<T> {
  if (!models.has(branch)) models.set(branch, withProperties(new ModelMethods(branch), branch, valueAt));
  return models.get(branch) as Model<T>;
}

function valueAt(slot: { node: Node; path: string }): unknown {
  checkComplete([slot]);
  return valueOf(slot.node);
}

function valueOf(node: Node): unknown {
  if (node instanceof Prior || node instanceof Derived) return node;
  return node instanceof Branch ? modelOf(node) : node instanceof Constant ? freshCopy(node.value) : undefined;
}

function kindOf(node: Node): ModelPart["kind"] {
  if (node instanceof Prior || node instanceof Derived) return node instanceof Prior ? "prior" : "derived";
  return node instanceof Branch ? "model" : node instanceof Constant ? "constant" : "missing";
}
