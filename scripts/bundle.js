/**
 * The build's second step. Node takes about half a millisecond over each module that it loads, so the hundreds that
 * `import "fitbook"` needs are joined into dist/library.js. Every module keeps its file in dist/, which for those
 * re-exports from the library: the kernel, the command and workers find them by path, and share one copy of each class.
 */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** Writes dist/ from the compiler's output, unless that is unchanged since last time. */
export async function bundle(root) {
  const compiled = join(root, "dist", ".compiled");
  const nameOf = (file) => relative(compiled, file).split(sep).join("/");
  const index = join(compiled, "index.js");
  // Listed from src/, because the compiler leaves the output of deleted files behind.
  const others = readdirSync(join(root, "src"), { recursive: true })
    .filter((path) => /(?<!\.d)\.ts$/.test(path))
    .map((path) => join(compiled, path.replace(/ts$/, "js")));
  // The index is first, so that modules run in the order of its imports.
  const files = [...new Set([index, ...others.sort()])];

  const hash = createHash("sha256");
  for (const file of [fileURLToPath(import.meta.url), ...files]) hash.update(file).update(readFileSync(file));
  const [stamp, digest] = [join(compiled, "bundled"), hash.digest("hex")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;

  const library = new Set([index]);
  const findLibrary = {
    name: "library",
    buildEnd(error) {
      if (error) return;
      for (const file of library) {
        for (const imported of this.getModuleInfo(file).importedIds) if (isAbsolute(imported)) library.add(imported);
      }
    },
    // A module's address stays that of its own file.
    resolveImportMeta(property, { moduleId }) {
      if (!library.has(moduleId)) return null;
      if (property === "url") return `new URL(${JSON.stringify(nameOf(moduleId))}, import.meta.url).href`;
      return this.error(`${nameOf(moduleId)}: of import.meta, the library may use only import.meta.url.`);
    },
  };
  const { rollup } = await import("rollup");
  const graph = await rollup({
    input: Object.fromEntries(files.map((file) => [nameOf(file), file])),
    external: (name) => !name.startsWith(".") && !isAbsolute(name),
    treeshake: false,
    preserveEntrySignatures: "strict",
    plugins: [findLibrary],
    // Files of types alone compile to nothing.
    onwarn: (warning, print) => warning.code === "EMPTY_BUNDLE" || print(warning),
  });
  const { output } = await graph.write({
    dir: join(root, "dist"),
    entryFileNames: "[name]",
    chunkFileNames: "[name].js",
    manualChunks: (file) => (library.has(file) ? "library" : undefined),
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    generatedCode: "es2015",
  });
  removeOthers(join(root, "dist"), new Set(output.map(({ fileName }) => fileName)));
  writeFileSync(stamp, digest);
}

/** Workers load every module of dist/, and the file of a deleted source would fail on what the library no longer has. */
function removeOthers(folder, written) {
  for (const path of readdirSync(folder, { recursive: true })) {
    const name = path.split(sep).join("/");
    if (name.endsWith(".js") && !name.startsWith(".compiled/") && !written.has(name)) rmSync(join(folder, path));
  }
}
