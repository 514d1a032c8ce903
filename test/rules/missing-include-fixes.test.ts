// Adding an include is safe only if no build that worked can fail for it.
import { expect, test } from "vitest";
import { reviewChange } from "../support/review.js";
import { include, lines, main, once } from "../support/source-text.js";

const safetyOf = async (base, change) =>
  (await reviewChange(base, change)).findings.flatMap(({ rule, fix }) =>
    rule === "missing-include" ? [fix.safe] : [],
  );
const under = (condition, ...code) => [`#if ${condition}`, ...code, "#endif"];
const EMPTY = { "main.c": main("0") };

test.each([
  ["a POSIX header for a use that every build compiles", ["int id(void) { return getpid(); }"], true],
  ["a POSIX header for a use that only Linux compiles", under("__linux__", "int id(void) { return getpid(); }"), false],
  ["an ISO header for a use that only Linux compiles", under("__linux__", "uint32_t ticks;"), true],
])("%s", async (_, code, safe) => {
  expect(await safetyOf(EMPTY, { "main.c": main("0", ...code) })).toEqual([safe]);
});

test("a header that needs an optional library is not safe for a use under an #if", async () => {
  const base = {
    ...EMPTY,
    "tls.h": once(include("<openssl/ssl.h>"), "struct tls_state { int open; };"),
    "tls.c": lines(include("tls.h")),
  };
  const change = { "main.c": main("0", ...under("__linux__", "int size = sizeof(struct tls_state);")) };
  expect(await safetyOf(base, change)).toEqual([false]);
});

test("a header that leans on its includer is not safe", async () => {
  const base = {
    ...EMPTY,
    "units.h": once("typedef int metres;"),
    "track.h": once("metres track_length(void);"),
    "track.c": lines(include("units.h", "track.h"), "metres track_length(void) { return 0; }"),
  };
  expect(await safetyOf(base, { "main.c": main("track_length()") })).toEqual([false]);
});

test("a header whose class an external header may define too is not safe", async () => {
  const base = {
    "brush.h": once("struct Brush { int size; };"),
    "brush.cpp": lines(include("brush.h")),
    "main.cpp": main("0", include("<display.h>")),
  };
  expect(await safetyOf(base, { "main.cpp": main("Brush{}.size", include("<display.h>")) })).toEqual([false]);
});
