import { expect, test } from "vitest";
import { predefinedMacro } from "../../src/toolchain/predefined.js";

test.each([
  ["__linux__", "c", "linux", undefined, "1"],
  ["__GNUC__", "c", "linux", undefined, "12"],
  ["__x86_64__", "c++", "linux", undefined, "1"],
  ["__cplusplus", "c++", "linux", undefined, "201703L"],
  ["__cplusplus", "c++", "embedded", 2011, "201103L"],
  ["__cplusplus", "c++", "linux", 2003, "199711L"],
  ["__cplusplus", "c", "linux", undefined, false],
  ["__STDC_VERSION__", "c", "linux", 1999, "199901L"],
  ["__STDC_VERSION__", "c", "linux", 1989, false],
  ["__cpp_concepts", "c++", "linux", 2017, false],
  ["__cpp_concepts", "c++", "linux", 2020, "202002L"],
  ["_GNU_SOURCE", "c++", "linux", undefined, "1"],
  ["_GNU_SOURCE", "c", "linux", undefined, undefined],
  ["_WIN32", "c", "windows", undefined, "1"],
  ["__GNUC__", "c", "windows", undefined, false],
  ["__APPLE__", "c", "macos", undefined, "1"],
  ["__aarch64__", "c", "macos", undefined, null],
  ...["_WIN32", "__APPLE__", "_MSC_VER", "__clang__", "__arm__", "__CUDACC__", "__OBJC__", "__EMSCRIPTEN__"]
    .concat("__ICCARM__", "__SANITIZE_ADDRESS__", "__FreeBSD__", "WIN32", "__has_feature")
    .map((name) => [name, "c", "linux", undefined, false]),
  ...["__OPTIMIZE__", "__PIC__", "__AVX2__", "__STRICT_ANSI__"].map((name) => [name, "c", "linux", undefined, null]),
  ...["__arm__", "__GNUC__", "__ICCARM__", "__clang__"].map((name) => [name, "c", "embedded", undefined, null]),
  ...["_WIN32", "__linux__", "__APPLE__"].map((name) => [name, "c", "embedded", undefined, false]),
  ["__GLIBC__", "c", "windows", undefined, false],
  ...["__GLIBC__", "__EXTENSIONS__"].map((name) => [name, "c", "linux", undefined, undefined]),
  ...["NDEBUG", "_POSIX_C_SOURCE", "toString"].map((name) => [name, "c", "linux", undefined, undefined]),
])("predefined %s in %s on %s, standard %s: %j", (name, language, platform, standard, expected) => {
  expect(predefinedMacro(name, language, platform, standard)).toBe(expected);
});
