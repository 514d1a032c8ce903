// Which code makes an object need a symbol. Each scenario declares a function that no source defines.
import { describe } from "vitest";
import { C } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, once } from "../support/source-text.js";

const build = "g++ -std=c++17 main.cpp -o app";
const source = (code) => lines(include("gear.h"), code, "int main() {}");

/** The change declares `header` and adds `code`, whose object needs the missing definition. */
const needs = (title, header, code) =>
  testChange(title, {
    build,
    base: { "gear.h": once(), "main.cpp": source("") },
    change: { "gear.h": once(header), "main.cpp": source(code) },
    says: ["error undefined-symbol"],
    fails: /undefined reference to/,
  });

const needsNothing = (title, header, code) =>
  testIdiom(title, { build, change: { "gear.h": once(header), "main.cpp": source(code) } });

describe("constructors", () => {
  const gear = "struct Gear { Gear(); };";
  needs("a variable", gear, "void f() { Gear g; }");
  needs("an array", gear, "Gear gears[3];");
  needs("an allocation", gear, "Gear* f() { return new Gear; }");
  needs("empty braces", gear, "Gear f() { return Gear{}; }");
  needsNothing(
    "a copy",
    gear,
    "void f(const Gear& a) { Gear b = a; Gear c(a); Gear d{a}; new Gear(a); Gear e[] = {a}; }",
  );
  needsNothing("a parameter and a result by value", gear, "Gear f(Gear a) { return a; }");
  needsNothing("the result of a call", "struct Gear { Gear(int); };", "void f(Gear (*make)()) { Gear g = make(); }");
  needsNothing("a local prototype", "struct Gear { Gear(int); }; typedef int N;", "void f() { Gear make(N); }");
  needsNothing("a member of a local class", gear, "void f() { struct Box { Gear g; }; }");
  needsNothing(
    "a conversion function",
    "struct Gear { Gear(int); }; struct Rack { Gear* g; operator Gear() const { return *g; } };",
    "void f(const Rack& r) { Gear g = r; }",
  );
  needsNothing(
    "a copy of a derived object",
    "struct Gear { Gear(int); }; struct Cog : Gear {};",
    "void f(Cog& c) { Gear g(c); }",
  );
  needs(
    "a declared copy constructor",
    "struct Gear { Gear(const Gear&); Gear(Gear&&) {} };",
    "void f(const Gear& a) { Gear b = a; }",
  );
  needsNothing(
    "an elided copy",
    "struct Gear { Gear() {} Gear(const Gear&); };",
    "void f() { Gear a = Gear(); Gear b = Gear{}; }",
  );

  const counted = "struct Gear { Gear(int); Gear(int, int) {} };";
  needs("the count of the arguments", counted, "void f() { Gear g(1); }");
  needs("an argument that looks like a parameter", counted, "void f(int n) { Gear g(n); }");
  needs("arithmetic", counted, "void f(int n) { Gear g(-n + 1); }");
  testChange("a class template", {
    build,
    base: {
      "gear.h": once("template <class T> struct Gear { Gear(int); };", "template <class T> Gear<T>::Gear(int) {}"),
      "main.cpp": source("void f() { Gear<int> g(1); }"),
    },
    change: { "gear.h": once("template <class T> struct Gear { Gear(int); };") },
    says: ["error undefined-symbol"],
    fails: /undefined reference to/,
  });
  needsNothing(
    "an explicit constructor",
    "struct Gear { explicit Gear(int); Gear(long) {} };",
    "void f() { Gear g = 1; }",
  );
  needsNothing(
    "a member with braces",
    "struct Gear { Gear(); Gear(int) {} }; struct Box { Box(); Gear a{1}, b; }; struct Bin { Gear g{1}; };",
    "Box::Box() : b{1} {}\nBin bin;",
  );
  needsNothing("another count", counted, "void f() { Gear g(1, 2); }");
  const typed = "struct Gear { Gear(int); Gear(const char*) {} Gear(Gear*) {} };";
  needs("the type of the argument", typed, "void f() { Gear g(1); }");
  needsNothing("another type", typed, 'void f(Gear* p) { Gear a("x"); Gear b(p); }');
  needsNothing(
    "a constructor that takes a list",
    "#include <initializer_list>\nstruct Gear { Gear(int, int); Gear(std::initializer_list<int>) {} };",
    "void f() { Gear g{1, 2}; }",
  );
  needsNothing(
    "an inherited constructor",
    "struct Part { Part(int) {} }; struct Gear : Part { using Part::Part; Gear(const char*); };",
    "void f() { Gear g(1); }",
  );
  needsNothing(
    "a variadic template",
    "struct Gear { Gear(long, long); template <class... T> Gear(T... t) {} };",
    "void f() { Gear g(1, 2); }",
  );

  const cog = "struct Gear { Gear(); Gear(int) {} }; typedef Gear Base; struct Cog : Gear { Cog(); Cog(int); };";
  needs("a base", cog, "Cog::Cog() {}");
  needsNothing("a base with an initializer", cog, "Cog::Cog() : Gear(1) {}\nCog::Cog(int) : ::Gear(1) {}");
  needsNothing("an alias and delegation", cog, "Cog::Cog() : Cog(1) {}\nCog::Cog(int) : Base(1) {}");
  needsNothing(
    "a defaulted copy",
    `${gear} struct Cog : Gear { Cog(const Cog&); };`,
    "Cog::Cog(const Cog&) = default;",
  );
  needsNothing("an inline constructor that nothing calls", `${gear} struct Cog : Gear { Cog() {} };`, "");
  needs("a member", `${gear} struct Box { Box(); Gear g; };`, "Box::Box() {}");
  needs("a member's initializer", `${counted} struct Box { Box(); Gear g; };`, "Box::Box() : g(1) {}");
  needs("an implicit constructor", `${gear} struct Box { Gear g; };`, "void f() { Box b; }");
  needsNothing(
    "a member with a default, or in a union",
    "struct Gear { Gear(); Gear(int) {} }; struct Box { Box(); Gear g = 1; }; struct Bin { Bin(); union { Gear g; int n; }; };",
    "Box::Box() {}\nBin::Bin() {}",
  );
});

describe("destructors", () => {
  const gear = "struct Gear { ~Gear(); };";
  needs("a variable", gear, "void f() { Gear g; }");
  needs("a deletion", gear, "void f(Gear* g) { delete g; }");
  needs("a base", `${gear} struct Cog : Gear { ~Cog(); };`, "Cog::~Cog() {}");
  needs("a member", `${gear} struct Box { ~Box(); Gear g; };`, "Box::~Box() = default;");
  needs("an implicit destructor", `${gear} struct Box { Gear g; };`, "void f(Box* b) { delete b; }");
  needs("an inline destructor", "void oil();\nstruct Gear { ~Gear() { oil(); } };", "void f() { Gear g; }");
  needsNothing(
    "an object that is never destroyed",
    gear,
    "Gear* f() { return new Gear; }\nGear g() { return Gear(); }",
  );
  needs("an exception", gear, "void f() { throw Gear(); }");
  needs(
    "an implicit virtual destructor",
    "struct Gear { virtual ~Gear(); };\nstruct Cog : Gear {};",
    "Gear* f() { return new Cog; }",
  );
  needsNothing("a variable that becomes the result", gear, "Gear f() { Gear g; return g; }");
  needsNothing("a deletion through the vtable", "struct Gear { virtual ~Gear(); };", "void f(Gear* g) { delete g; }");
});

describe("functions", () => {
  const warn = "#include <stdarg.h>\nvoid grind(const char*, va_list);\ninline void grind(const char*, ...) {}";
  needs("an exact match", warn, 'void f(va_list list) { grind("%d", list); }');
  needsNothing("an ellipsis", warn, 'void f() { grind("%d", 1); }');
  needsNothing(
    "a reference that the argument does not bind to",
    "void turn(int&); inline void turn(long) {}",
    "void f(const int n) { turn(n); turn(1); }",
  );
  needs(
    "a qualified call of a virtual function",
    "struct Gear { virtual void turn(); };  struct Cog : Gear { void spin(); };",
    "void Cog::spin() { Gear::turn(); }",
  );
  needsNothing(
    "an override without the keyword",
    "struct Part { virtual void turn() = 0; }; struct Gear : Part { void turn(); };",
    "void f(Gear* g) { g->turn(); }",
  );
  needsNothing(
    "an overload on the same line",
    "void oil();\nstruct Gear { void turn() {} void turn(int) { oil(); } };",
    "void f(Gear g) { g.turn(); }",
  );
  needsNothing(
    "a function that runs at compile time",
    "int oil(); constexpr int teeth(int n) { return n ? n : oil(); }",
    "int f() { constexpr int n = teeth(1); return n; }",
  );
  const part = "void oil();\nstruct Part { virtual void turn() = 0; };";
  const cog = "namespace { struct Cog : Part { void turn() override { oil(); } }; }";
  needs("a virtual function of an allocated class", part, `${cog}\nPart* f() { return new Cog; }`);
  needsNothing("a virtual function of an unused class", part, cog);
  testIdiom("a function that an outside macro makes inline", {
    build,
    external: { "include/core.h": once("#define CORE_INLINE static inline") },
    change: {
      "gear.h": once(include("<core.h>"), "void oil();", "CORE_INLINE void turn() { oil(); }"),
      "main.cpp": source(""),
    },
  });
  const turn = "void oil();\nstruct Gear { inline void turn(); };";
  needsNothing("a function that an earlier declaration makes inline", turn, "void Gear::turn() { oil(); }");
  needs("the same function with a caller", turn, "void Gear::turn() { oil(); }\nvoid f(Gear g) { g.turn(); }");
  needs("a callback", "void oil();", "static void a() { oil(); }\nvoid (*f())() { return a; }");
});

describe("pasted names", () => {
  const macros = "#define DECLARE(n) int run_##n();\n#define ENTRY(n) run_##n";
  needs("in a structure", `${macros}\nDECLARE(mill)`, "struct { int (*run)(); } table[] = { { ENTRY(mill) } };");
  testIdiom("defined from a list", {
    build: "g++ *.cpp -o app",
    change: {
      "gear.h": once(macros, "#define LIST(X) X(mill) X(pump)", "LIST(DECLARE)"),
      "mill.cpp": lines(include("gear.h"), "#define DEFINE(n) int run_##n() { return 0; }", "LIST(DEFINE)"),
      "main.cpp": source("int f() { return run_mill() + ENTRY(pump)(); }"),
    },
  });
  testIdiom("defined from a list in a file", {
    build: "g++ *.cpp -o app",
    change: {
      "list.def": lines("X(mill)"),
      "gear.h": once(macros, "DECLARE(mill)"),
      "mill.cpp": lines("#define X(n) int run_##n() { return 0; }", include("list.def")),
      "main.cpp": source("int f() { return ENTRY(mill)(); }"),
    },
  });
  needs("in a function", `${macros}\nDECLARE(mill)`, "int f() { return ENTRY(mill)(); }");
  needs("in the declaration only", `${macros}\nDECLARE(mill)`, "int f() { return run_mill(); }");
  testIdiom("defined by an indented macro", {
    build: "g++ *.cpp -o app",
    change: {
      "gear.h": once(macros, "#define DEFINE(n) int run_##n()", "DECLARE(mill)"),
      "mill.cpp": lines(include("gear.h"), "        DEFINE(mill) { return 0; }"),
      "main.cpp": source("int f() { return ENTRY(mill)(); }"),
    },
  });
});

describe("a framework's assertions", () => {
  const external = {
    "include/glib.h": once("#define g_assert(e) ((void)0)", "#define g_assert_true(e) ((void)(e))"),
  };
  const asserting = (statement) => ({
    build: C,
    external,
    base: {
      "gear.h": once("int teeth(void);"),
      "gear.c": lines(include("gear.h"), "int teeth(void) { return 1; }"),
      "main.c": lines(include("<glib.h>"), include("gear.h"), `int main(void) { ${statement}; }`),
    },
    change: { "gear.c": lines(include("gear.h")) },
  });
  const failing = { says: ["error undefined-symbol"], fails: /undefined reference to `teeth'/ };
  testChange("one that is always evaluated", { ...asserting("g_assert_true(teeth())"), ...failing });
  testChange("one that a build may switch off", {
    ...asserting("g_assert(teeth())"),
    says: ["warning undefined-symbol"],
  });
});
