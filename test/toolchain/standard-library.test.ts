import { describe, expect, test } from "vitest";
import {
  isMathsFunction,
  isStandardHeader,
  mayDefineMacro,
  namesLost,
  standardLines,
  standardMacroValue,
  standardName,
  supplyOf,
} from "../../src/toolchain/standard-library.js";

describe("the standard library", () => {
  test.each([
    ["c", "printf", "function", "stdio.h"],
    ["c", "size_t", "type", "stddef.h"],
    ["c", "ssize_t", "type", "sys/types.h"],
    ["c", "EINVAL", "macro", "errno.h"],
    ["c", "stdin", "variable", "stdio.h"],
    ["c", "struct stat", "type", "sys/stat.h"],
    ["c", "union sigval", "type", "signal.h"],
    ["c", "pthread_mutex_t", "type", "pthread.h"],
    ["c", "stdc_bit_width", "function", "stdbit.h"],
    ["c++", "uint32_t", "type", "cstdint"],
    ["c++", "timeval", "type", "sys/time.h"],
    ["c++", "std::string", "type", "string"],
    ["c++", "std::list", "type", "list"],
    ["c++", "std::swap", "function", "utility"],
    ["c++", "std::hash", "type", "functional"],
    ["c++", "std::atomic", "type", "atomic"],
    ["c++", "std::auto_ptr", "type", "memory"],
    ["c++", "std::cout", "variable", "iostream"],
    ["c++", "std::chrono", "namespace", "chrono"],
    ["c++", "std::chrono::seconds", "type", "chrono"],
    ["c++", "std::filesystem::path", "type", "filesystem"],
    ["c++", "std::placeholders::_1", "variable", "functional"],
    ["c++", "std::views::filter", "variable", "ranges"],
    ["c++", "std::println", "function", "print"],
  ])("in %s, %s is a %s of <%s>", (language, name, kind, header) => {
    const found = standardName(name, language);
    expect([found?.kind, found?.headers[0]]).toEqual([kind, header]);
  });

  test.each(["Invoice", "", "constructor", "__GLIBC__", "std::_Rb_tree", "print", "printf=1", "~"])(
    "%j is no public name",
    (name) => expect(standardName(name, "c++")).toBeUndefined(),
  );

  test.each([
    ["c++", "string", "std::uint32_t", "gcc"],
    ["c++", "string", "uint32_t", "gcc"],
    ["c++", "string", "std::stoi", "declares"],
    ["c++", "string", "size_t", "declares"],
    ["c++", "vector", "std::size_t", "declares"],
    ["c++", "map", "std::pair", "declares"],
    ["c++", "iostream", "std::endl", "declares"],
    ["c++", "iostream", "std::string", "always"],
    ["c++", "stdexcept", "std::string", "always"],
    ["c++", "iostream", "std::ostringstream", "gcc"],
    ["c++", "iosfwd", "std::ostream", "declares"],
    ["c++", "sstream", "std::locale", "always"],
    ["c++", "string", "std::locale", "gcc"],
    ["c++", "cstdio", "printf", "declares"],
    ["c++", "stdio.h", "std::printf", "declares"],
    ["c++", "iostream", "std::vector", "elsewhere"],
    ["c++", "cstdint", "std::vector", "never"],
    ["c", "inttypes.h", "uint8_t", "declares"],
    ["c", "stdio.h", "NULL", "declares"],
    ["c", "stdlib.h", "u_int", "gcc"],
    ["c", "stdio.h", "malloc", "never"],
    ["c", "zlib.h", "size_t", "never"],
  ])("in %s, <%s> and %s: %s", (language, header, name, supply) => {
    expect(supplyOf(header, name, language)).toBe(supply);
  });

  test("knows C's headers in both languages, and C++'s in one", () => {
    expect(["stdio.h", "vector", "zlib.h"].map((header) => isStandardHeader(header, "c"))).toEqual([
      true,
      false,
      false,
    ]);
    expect(["sys/types.h", "vector"].map((header) => isStandardHeader(header, "c++"))).toEqual([true, true]);
  });

  test("lists what a header supplies, and finds each of those names again", () => {
    const names = namesLost("iostream", [], "c++", "declares");
    expect(names).toEqual(expect.arrayContaining(["std::cout", "std::string", "printf"]));
    expect(names).not.toContain("std::vector");
    expect(names.filter((name) => !standardName(name, "c++"))).toEqual([]);
  });

  test("knows which headers are heavy", () => {
    expect(standardLines("regex", "c++")).toBeGreaterThan(30_000);
    expect(standardLines("stdio.h", "c")).toBeLessThan(1000);
    expect(standardLines("zlib.h", "c")).toBe(0);
  });

  test("knows macros, their values, and what needs libm", () => {
    expect(mayDefineMacro(["limits.h"], "PATH_MAX", "c")).toBe(true);
    expect(mayDefineMacro(["vector"], "__GLIBC__", "c++")).toBe(true);
    expect(mayDefineMacro(["stdio.h"], "PATH_MAX", "c")).toBe(false);
    expect(mayDefineMacro(["stdio.h"], "FILE", "c")).toBe(false);
    const values = ["CHAR_BIT", "INT_MAX", "toString"].map((macro) => standardMacroValue(macro, "linux"));
    expect(values).toEqual(["8", "0x7fffffff", undefined]);
    expect(standardMacroValue("INT_MAX", "embedded")).toBeUndefined();
    expect(["sqrt", "powf", "abs", "ldexp"].map(isMathsFunction)).toEqual([true, true, false, false]);
  });
});
