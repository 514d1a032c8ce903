// `T x(y);` declares a function or defines a variable, depending on what `y` is.
import { CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const GAUGE = "struct Gauge { Gauge(int = 0, int = 0) {} int operator()() const { return 0; } int level = 0; };";

testIdiom("objects whose arguments could be parameters", {
  build: CPP,
  change: {
    "main.cpp": main(
      "a() + b() + c() + d() + e() + Gauge(f)() + Limits::top() + g()",
      include("<limits>", "<utility>", "<cstdlib>"),
      GAUGE,
      "int seed() { return 1; }",
      "int sizes[2];",
      "enum { Small };",
      "struct Limits { static const Gauge top; };",
      "const Gauge Limits::top(std::numeric_limits<int>::max());",
      "static Gauge a(seed());",
      "namespace { Gauge b(a()); Gauge c(sizes[1], Small); }",
      "static Gauge d(std::numeric_limits<int>::max());",
      "static Gauge e(std::move(a));",
      "static int f(Small);",
      "static Gauge g(rand());",
    ),
  },
});

testChange("a header defines an object whose argument is a call", {
  build: CPP,
  base: {
    "gauge.h": once(GAUGE, "inline int seed() { return 1; }"),
    "gauge.cpp": lines(include("gauge.h")),
    "main.cpp": main("0", include("gauge.h")),
  },
  change: { "gauge.h": once(GAUGE, "inline int seed() { return 1; }", "Gauge shared(seed());") },
  fails: "multiple definition",
  says: ["error definition-in-header"],
});

testChange("a function whose parameter is an unnamed class is never defined", {
  build: CPP,
  change: { "gauge.h": once(GAUGE, "int measure(Gauge);"), "main.cpp": main("measure(Gauge())", include("gauge.h")) },
  fails: "undefined reference",
  says: ["error undefined-symbol"],
});

const PROTOTYPES = [
  "Gauge first(std::vector<Gauge> all = {});",
  "Gauge second(Gauge one = {1, 2}, std::vector<Gauge> rest = {});",
  "Gauge third(Gauge* from = nullptr);",
  "Gauge fourth(std::vector<Gauge> all = std::vector<Gauge>());",
  "Gauge fifth(std::vector<std::vector<Gauge>>* all = nullptr);",
  "Gauge sixth(std::pair<Gauge, Gauge> both = {});",
  "Gauge seventh(Gauge (*make)(Gauge));",
  "Gauge eighth(Gauge (&all)[2]);",
  "void* operator new[](std::size_t, Gauge);",
  "void* operator new[](std::size_t, Gauge, Gauge);",
];
const withPrototypes = (result) => ({
  "gauge.h": once(include("<cstddef>", "<utility>", "<vector>"), GAUGE, ...PROTOTYPES),
  "gauge.cpp": lines(include("gauge.h")),
  "main.cpp": main(result, include("gauge.h")),
});

testIdiom("prototypes whose parameters could be expressions", { build: CPP, change: withPrototypes("0") });

testChange("a function with braces as a default argument is never defined", {
  build: CPP,
  change: withPrototypes("first().level"),
  fails: "undefined reference",
  says: ["error undefined-symbol"],
});

testIdiom("objects are initialized with names from the standard library", {
  build: CPP,
  change: {
    "main.cpp": main(
      "*numbers + *letters",
      include("<iostream>", "<iterator>"),
      "static std::istream_iterator<int> numbers(std::cin);",
      "std::istream_iterator<char> letters(std::cin);",
    ),
  },
});
