// Which file an `#include` names.
import { C, CMAKE, MAKE } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, guarded, include, lines, main, once } from "../support/source-text.js";

testIdiom("angle brackets find a sibling through the source root", {
  build: MAKE,
  change: {
    Makefile: lines("app: src/main.cpp", "\tg++ -Isrc $^ -o $@"),
    "src/gear.h": once("struct Gear { int teeth; };"),
    "src/main.cpp": main("Gear{}.teeth", include("<gear.h>")),
  },
});

testIdiom("headers share a name with each other and with a system header", {
  build: MAKE,
  change: {
    Makefile: lines("app: main.c", "\tgcc -Inet -Idisk $^ -o $@"),
    "net/util.h": guarded("NET_UTIL_H", "enum { NET_PORT = 80 };"),
    "disk/util.h": guarded("DISK_UTIL_H", "enum { DISK_BLOCK = 512 };"),
    "disk/file.h": once(include("util.h"), "struct file { char block[DISK_BLOCK]; };"),
    "text/string.h": once("struct text { int length; };"),
    "main.c": main(
      'NET_PORT + sizeof(struct file) + sizeof(struct text) + strlen("")',
      include("<string.h>", "file.h", "text/string.h", "util.h"),
    ),
  },
});

testIdiom("a platform's headers are spelt in mixed case", {
  build: C,
  change: {
    "one.c": lines("#ifdef _WIN32", include("<Windows.h>", "<WinSock2.h>", "ShlObj.h"), "#endif", "int one;"),
    "main.c": main("0", "#ifdef _WIN32", include("<windows.h>", "<winsock2.h>"), "#endif"),
  },
});

testChange("one more port has a header of a name that every port has", {
  build: "for port in ports/*; do gcc -I$port -fsyntax-only kernel.c || exit 1; done",
  base: {
    "kernel.c": lines(include("<stdint.h>"), include("port.h"), "Word ticks;"),
    "ports/a/port.h": once("typedef uint32_t Word;"),
  },
  change: { "ports/b/port.h": once("typedef uint16_t Word;") },
});

testChange("a sample finds the project's headers through its installed package", {
  build: `cd sample && ${CMAKE}`,
  external: {
    "lib/cmake/mill/mill-config.cmake": lines(
      "add_library(mill::mill INTERFACE IMPORTED)",
      "target_include_directories(mill::mill INTERFACE ${CMAKE_SOURCE_DIR}/../include)",
    ),
  },
  change: {
    "include/mill/grain.h": once("enum { GRAIN };"),
    "sample/CMakeLists.txt": cmake(
      "find_package(mill REQUIRED)",
      "add_executable(app main.c)",
      "target_link_libraries(app mill::mill)",
    ),
    "sample/main.c": main("GRAIN", include("mill/grain.h")),
  },
});
