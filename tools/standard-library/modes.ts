// The ways in which each header is put to a compiler.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Language } from "../../src/base/file-kinds.js";
import { ALL_HEADERS, C_HEADERS, C_WRAPPERS, CPP_HEADERS, ISO_C_HEADERS } from "./headers.js";

export interface Mode {
  readonly language: Language;
  readonly compiler: "gcc" | "clang";
  readonly flags: readonly string[];
  readonly headers: readonly string[];
  /** The standard whose names alone glibc shows in this mode. */
  readonly strict?: "iso" | "posix";
}

export const PROGRAMS = { gcc: "gcc", clang: "clang-22" } as const;

const LIBRARY_HEADERS = [...C_WRAPPERS, ...CPP_HEADERS];
const gccC = (...flags: string[]): Mode => ({ language: "c", compiler: "gcc", flags, headers: C_HEADERS });
const gccCpp = (headers: string[], ...flags: string[]): Mode => ({ language: "c++", compiler: "gcc", flags, headers });
const libcxx = (standard: string): Mode => ({
  language: "c++",
  compiler: "clang",
  flags: [standard, "-stdlib=libc++", "-fexperimental-library"],
  headers: LIBRARY_HEADERS,
});

export const MODES: readonly Mode[] = [
  { ...gccC("-std=c2x"), headers: ISO_C_HEADERS, strict: "iso" },
  { ...gccC("-std=c11", "-D_XOPEN_SOURCE=700"), strict: "posix" },
  gccC("-std=c89", "-D_XOPEN_SOURCE=500"),
  gccC("-std=gnu17"),
  gccC("-std=gnu2x", "-D_GNU_SOURCE", "-O2"),
  { language: "c", compiler: "clang", flags: ["-std=c23"], headers: ISO_C_HEADERS, strict: "iso" },
  gccCpp(ALL_HEADERS, "-std=gnu++98"),
  gccCpp(LIBRARY_HEADERS, "-std=gnu++11"),
  gccCpp(LIBRARY_HEADERS, "-std=gnu++14"),
  gccCpp(ALL_HEADERS, "-std=gnu++17"),
  gccCpp(LIBRARY_HEADERS, "-std=gnu++20"),
  gccCpp([...ISO_C_HEADERS, ...LIBRARY_HEADERS], "-std=gnu++23"),
  libcxx("-std=gnu++17"),
  libcxx("-std=gnu++23"),
];

/** The header's text with its macro definitions, or `undefined` where this mode lacks the header. */
export function preprocess(mode: Mode, header: string, cacheDir?: string): string | undefined {
  const args = ["-x", mode.language, ...mode.flags, "-w", "-E", "-dD", "-"];
  const key = createHash("sha1")
    .update([mode.compiler, header, ...args].join(" "))
    .digest("hex");
  const cached = cacheDir && join(cacheDir, key);
  if (cached && existsSync(cached)) return readFileSync(cached, "latin1") || undefined;

  const input = `#include <${header}>\n`;
  const run = spawnSync(PROGRAMS[mode.compiler], args, { input, encoding: "latin1", maxBuffer: 1 << 28 });
  if (run.error) throw new Error(`Cannot run ${PROGRAMS[mode.compiler]}: ${run.error.message}`);
  const text = run.status === 0 ? run.stdout : "";
  if (cached) {
    mkdirSync(cacheDir, { recursive: true });
    writeFileSync(cached, text, "latin1");
  }
  return text || undefined;
}
