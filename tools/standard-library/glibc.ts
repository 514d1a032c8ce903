// glibc's limits, and the functions that only libm has.
import { execFileSync } from "node:child_process";
import { PROGRAMS } from "./modes.js";

const LIMIT_HEADERS = ["limits.h", "stdint.h", "float.h", "stdlib.h", "endian.h"];
const LIMIT_NAME = /^(?:[A-Z]\w*_(?:MAX|MIN|BIT|WIDTH|DIG|RADIX|EXP)|(?:__)?(?:BYTE_ORDER|\w+_ENDIAN|WORDSIZE))$/;
const INTEGER_EXPRESSION = /^(?:[-+*() ]|(?:0x[\da-f]+|\d+)[ul]*(?![\w.]))+$/i;

const gcc = (args: string[], input = ""): string => execFileSync(PROGRAMS.gcc, args, { input, encoding: "utf8" });

export function readLimits(): Record<string, string> {
  const includes = LIMIT_HEADERS.map((header) => `#include <${header}>\n`).join("");
  const preprocess = (text: string, flag: string): string =>
    gcc(["-xc", "-D_GNU_SOURCE", "-E", flag, "-"], includes + text);
  const names = [...preprocess("", "-dM").matchAll(/^#define (\w+) /gm)].map(([, name]) => name!);
  const probes = names.filter((name) => LIMIT_NAME.test(name)).sort();
  const expanded = preprocess(probes.map((name) => `@"${name}" ${name}\n`).join(""), "-P");
  const values = [...expanded.matchAll(/^@"(\w+)"([^@]*)/gm)].map(([, name, value]) => [name!, value!.trim()] as const);
  return Object.fromEntries(values.filter(([, value]) => INTEGER_EXPRESSION.test(value)));
}

export function readMathsFunctions(): string[] {
  const inLibc = new Set(functionsOf("libc.so.6"));
  return [...new Set(functionsOf("libm.so.6"))].filter((name) => !inLibc.has(name)).sort();
}

/** Those with a default version, which are the ones that a new program can link to. */
function functionsOf(library: string): string[] {
  const path = gcc([`-print-file-name=${library}`]).trim();
  const symbols = execFileSync("nm", ["--dynamic", "--defined-only", path], { encoding: "utf8" });
  return [...symbols.matchAll(/ [TWi] ([a-z]\w*)@@/g)].map(([, name]) => name!);
}
