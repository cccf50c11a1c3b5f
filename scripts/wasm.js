/** `npm run wasm`: assembles squares.wat into the module beside it. That is committed, so tests run on src/ as it is. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import loadWabt from "wabt";
import { root } from "./checkout.js";

const folder = join(root, "src", "math", "neighbours");

/** The binary, in base64. */
export async function assemble() {
  const parsed = (await loadWabt()).parseWat("squares.wat", readFileSync(join(folder, "squares.wat"), "utf8"));
  parsed.validate();
  return Buffer.from(parsed.toBinary({}).buffer).toString("base64");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const lines = (await assemble()).match(/.{1,112}/g).map((line) => `  "${line}"`);
  const header = "/** squares.wat, in base64. `npm run wasm` writes this file. */\nexport const SQUARES: string =\n";
  writeFileSync(join(folder, "squares.ts"), `${header}${lines.join(" +\n")};\n`);
}
