// Specializations and overloads that differ only in what is easy to drop.
import { CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testIdiom("specializations of classes, functions and variables", {
  build: CPP,
  change: {
    "main.cpp": main(
      "0",
      "template <class T> struct Box { struct Lid; static int count; void open(); enum { size = 0 }; };",
      "template <> struct Box<char> { struct Lid {}; static int count; int open(int); enum { size = 1 }; };",
      "template <> struct Box<bool> { struct Lid {}; static long count; long open(int); enum { size = 2 }; };",
      "template <class T> struct Box<T*> { enum { size = 3 }; };",
      "template <class T> struct Box<T&> { enum { size = 4 }; };",
      "int Box<char>::count = 0;",
      "long Box<bool>::count = 0;",
      "int Box<char>::open(int) { return 0; }",
      "long Box<bool>::open(int) { return 0; }",
      "template <> void Box<int>::open() {}",
      "template <> void Box<long>::open() {}",
      "template <class T> T parse();",
      "template <> int parse() { return 0; }",
      "template <> long parse() { return 0; }",
      "template <class T> constexpr int rank = 0;",
      "template <> constexpr int rank<int> = 1;",
      "template <> constexpr int rank<long> = 2;",
      "template <class T> constexpr int rank<T*> = 3;",
      "template <class T> constexpr int rank<T&> = 4;",
      "void shut(Box<char>::Lid) {}",
      "void shut(Box<bool>::Lid) {}",
      "enum class Row { First };",
      "enum class Column { First };",
      "template <auto> struct Cell;",
      "template <> struct Cell<Row::First> { struct Text; };",
      "template <> struct Cell<Column::First> { struct Text; };",
      "struct Cell<Row::First>::Text { int size(); };",
      "struct Cell<Column::First>::Text { long size(); };",
      "void fill(int (&)[2]) {}",
      "void fill(int (&)[3]) {}",
    ),
  },
});

const TEMPLATES = [
  "typedef unsigned Id;",
  "template <class T> int weigh(T);",
  "enum Side { Left, Right };",
  "template <Side> int turn();",
];

testIdiom("a specialization is declared and defined with different spellings", {
  build: CPP,
  change: {
    "weigh.h": once(
      ...TEMPLATES,
      "template <> int weigh<Id>(Id);",
      "template <> int weigh(long);",
      "template <> int turn<Left>();",
    ),
    "weigh.cpp": lines(
      include("weigh.h"),
      "template <> int weigh<unsigned int>(unsigned int) { return 0; }",
      "template <> int weigh<long>(long) { return 0; }",
      "template <> int turn<Side::Left>() { return 0; }",
    ),
    "main.cpp": main("weigh(1u) + weigh(1L) + turn<Left>()", include("weigh.h")),
  },
});

testChange("one specialization is defined twice, once through a typedef", {
  build: CPP,
  change: {
    "main.cpp": main(
      "0",
      "typedef unsigned Id;",
      "template <class T> struct Box;",
      "template <> struct Box<Id> {};",
      "template <> struct Box<unsigned> {};",
    ),
  },
  fails: "redefinition",
  says: ["error redefinition"],
});

testIdiom("a header is included in an inline namespace and in another", {
  build: CPP,
  change: {
    "point.inc": lines("struct Point { int x; };"),
    "main.cpp": main(
      "0",
      "inline namespace v2 {",
      include("point.inc"),
      "}",
      "inline namespace v1 {",
      include("point.inc"),
      "}",
    ),
  },
});

testIdiom("an inline constant is defined for another source", {
  build: CPP,
  change: {
    "limit.cpp": lines("inline const int limit = 3;", "const int* address() { return &limit; }"),
    "main.cpp": main("limit", "extern const int limit;"),
  },
});
