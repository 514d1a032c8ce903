// Which C++ header is specified to declare which name. libc++ builds its `std` module from one file a header, and those
// follow the standard's synopses, down to what it has yet to implement.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findDeclarations } from "./declarations.js";
import { C_WRAPPERS, CPP_HEADERS } from "./headers.js";
import { PROGRAMS } from "./modes.js";

/** Headers by name. */
export function readSynopses(): Map<string, string[]> {
  const resources = execFileSync(PROGRAMS.clang, ["-print-resource-dir"], { encoding: "utf8" }).trim();
  const folder = join(resources, "../../../share/libc++/v1/std");
  if (!existsSync(folder)) throw new Error(`${folder} is missing. Install libc++-22-dev.`);

  const homes = new Map<string, string[]>();
  for (const header of [...C_WRAPPERS, ...CPP_HEADERS]) {
    const file = join(folder, `${header}.inc`);
    if (!existsSync(file)) continue;
    const text = readFileSync(file, "utf8")
      .replace(/\/\/\s*(using [\w:]+);?$/gm, "$1;")
      .replace(/\/\/.*|\b_LIBCPP_USING_IF_EXISTS\b/g, "");
    for (const name of new Set(findDeclarations(text).map((declaration) => declaration.name))) {
      homes.set(name, [...(homes.get(name) ?? []), header]);
    }
  }
  return homes;
}
