// Declarations that are easy to parse as something else.
import { CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("a prototype takes a pointer and a pointer to a function", {
  build: CPP,
  change: {
    "once.h": once("typedef int Flag;", "void run_once(Flag* flag, void (*work)());"),
    "once.cpp": lines(include("once.h"), "void run_once(Flag* flag, void (*work)()) { if (!*flag) work(); }"),
    "main.cpp": main("0", include("once.h")),
  },
});

testChange("overloads differ in __int128, and two classes convert to one type", {
  build: CPP,
  change: {
    "main.cpp": main(
      "0",
      "int sign(long) { return 0; }",
      "int sign(__int128) { return 1; }",
      "struct Wide { constexpr explicit operator long() const; };",
      "struct Wider { constexpr explicit operator long() const; };",
      "constexpr Wide::operator long() const { return 0; }",
      "constexpr Wider::operator long() const { return 0; }",
    ),
  },
});

testIdiom("a using-directive in a function whose body is not indented", {
  build: CPP,
  change: {
    "wait.h": once(
      include("<chrono>"),
      "inline long ticks()",
      "{",
      "using namespace std::chrono;",
      " return seconds(1).count();",
      "}",
    ),
    "main.cpp": main("ticks()", include("wait.h")),
  },
});

testIdiom("spaced operators and members that are not indented", {
  build: CPP,
  change: {
    "id.h": once(
      "struct Id",
      "{",
      "int value;",
      "int spare = 0;",
      "bool operator <=(Id other) const;",
      "};",
      "bool operator ==(Id a, Id b);",
    ),
    "id.cpp": lines(
      include("id.h"),
      "bool operator ==(Id a, Id b) { return a.value == b.value; }",
      "bool Id::operator <=(Id other) const { return value <= other.value; }",
    ),
    "main.cpp": main("Id{} == Id{} && Id{} <= Id{}", include("id.h")),
  },
});
