// Writes src/toolchain/generated/frameworks by asking GCC about the installed packages.
import { mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format } from "prettier";
import { FRAMEWORKS } from "../../src/toolchain/frameworks/conventions.js";
import { observe } from "./observe.js";
import { pack } from "./pack.js";
import { packages } from "./packages.js";
import { preprocess } from "./preprocess.js";

const OUTPUT = new URL("../../src/toolchain/generated/", import.meta.url);

const { values: options, positionals: chosen } = parseArgs({
  options: { cache: { type: "string" }, prefix: { type: "string", default: "/usr/local" } },
  allowPositionals: true,
});

mkdirSync(new URL("frameworks", OUTPUT), { recursive: true });
for (const id of FRAMEWORKS.filter((candidate) => chosen.length === 0 || chosen.includes(candidate))) {
  const framework = packages(options.prefix)[id];
  const versions = framework.versions().map((version) => {
    const observed = observe(preprocess(version, options.cache), version, framework);
    console.error(`${version.name}: ${observed.includes.size} files, ${observed.names.size} names`);
    return observed;
  });
  const table = pack(id, framework, versions);
  await write(`frameworks/${id.toLowerCase()}.json`, table);
  if (id === "Qt")
    await write("qt-headers.json", ` ${table.headers.filter((name) => name.startsWith("q")).join(" ")} `);
}

async function write(file: string, data: unknown): Promise<void> {
  writeFileSync(new URL(file, OUTPUT), await format(JSON.stringify(data), { parser: "json", printWidth: 120 }));
}
