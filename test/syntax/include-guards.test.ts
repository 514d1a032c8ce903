// Conditionals that resemble a broken or shared include guard.
import { C, CPP } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
import { guarded, include, lines, main, once } from "../support/source-text.js";

testIdiom("an opt-in section with a second guard follows the first", {
  build: C,
  change: {
    "pack.h":
      guarded("PACK_H", "int pack(int size);") +
      lines("#if defined(PACK_TUNING) && !defined(PACK_TUNING_H)", "#define PACK_TUNING_H") +
      lines("struct tuning { int window; };", "#endif"),
    "pack.c": lines(include("pack.h"), "int pack(int size) { return size / 2; }"),
    "main.c": main(
      "pack(sizeof(struct tuning))",
      include("pack.h"),
      "#define PACK_TUNING",
      include("pack.h", "pack.h"),
    ),
  },
});

testIdiom("macros are reset after the guard, at every inclusion", {
  build: C,
  change: {
    "trace.h":
      guarded("TRACE_H", "int trace_level(void);") +
      lines(
        "#undef TRACE",
        "#ifdef TRACE_ON",
        "#define TRACE() trace_level()",
        "#else",
        "#define TRACE() 0",
        "#endif",
      ) +
      lines(include("reset.h")),
    "reset.h": lines("#undef TRACE_ON"),
    "trace.c": lines(include("trace.h"), "int trace_level(void) { return 0; }"),
    "main.c": main("TRACE()", include("trace.h"), "#define TRACE_ON", include("trace.h")),
  },
});

testIdiom("a switch wraps a file that has #pragma once", {
  build: CPP,
  change: {
    "net.h": lines("#ifndef MILL_NO_NETWORK", "#pragma once", "struct Socket { int port; };", "#endif"),
    "client.h": once(include("net.h"), "struct Client { Socket socket; };"),
    "main.cpp": main("Client{}.socket.port + Socket{}.port", include("client.h", "net.h")),
  },
});

testIdiom("a header tests another's guard", {
  build: CPP,
  change: {
    "color.h": guarded("COLOR_H", "struct Color { int hue; };"),
    "print.h": guarded(
      "PRINT_H",
      "#ifdef COLOR_H",
      "inline int print(Color c) { return c.hue; }",
      "#endif",
      "inline int print(int n) { return n; }",
    ),
    "other.cpp": lines(include("print.h"), "int other() { return print(1); }"),
    "main.cpp": main("print(Color{})", include("color.h", "print.h")),
  },
});

testIdiom("two headers give the same default", {
  build: C,
  change: {
    "read.h": guarded(
      "READ_H",
      guarded("_GNU_SOURCE"),
      guarded("HAVE_OCTET", "typedef unsigned char octet;"),
      "struct in { octet first; };",
    ),
    "write.h":
      guarded("HAVE_OCTET", "typedef unsigned char octet;") + guarded("WRITE_H", "struct out { octet last; };"),
    "main.c": main("sizeof(struct in) - sizeof(struct out)", include("read.h", "write.h")),
  },
});
