// Preprocesses all of a version's headers as one translation unit.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Version } from "./packages.js";

/** The text keeps its line markers, its macro definitions, and each `#include`, even one that a guard makes empty. */
export function preprocess({ language, flags, includes }: Version, cacheDir?: string): string {
  const input = includes.map((header) => `#include <${header}>\n`).join("");
  const args = ["-x", language, "-E", "-dD", "-dI", "-w", ...flags, "-"];
  const key = createHash("sha1").update(JSON.stringify({ input, args })).digest("hex");
  const cached = cacheDir && join(cacheDir, `${key}.i`);
  if (cached && existsSync(cached)) return readFileSync(cached, "latin1");

  const text = execFileSync("gcc", args, { input, encoding: "latin1", maxBuffer: Infinity });
  if (cached) {
    mkdirSync(cacheDir, { recursive: true });
    writeFileSync(cached, text, "latin1");
  }
  return text;
}
