// What the parser records for declarations that the grammar or the spelling makes hard to read.
import { expect, test } from "vitest";
import { bodyReader, readOutline, scan } from "../../src/syntax/index.js";

/** `macros` maps a name to its definition. One that starts with `?` is uncertain. */
function read(text, { language = "c++", macros = {} } = {}) {
  const file = {
    text,
    language,
    scan: scan(Buffer.from(text)),
    mayBeCompiled: () => true,
    macros: (name) =>
      Object.hasOwn(macros, name)
        ? { text: macros[name].replace(/^\?/, ""), isUncertain: macros[name].startsWith("?") }
        : undefined,
  };
  const outline = readOutline(file);
  const all = [outline, ...outline.bodies.map(bodyReader(file, outline))];
  const declarations = all.flatMap((facts) => facts.declarations);
  const describe = ({ scope, name, defines }) => `${scope && `${scope}::`}${name}${defines ? " {}" : ""}`;
  const uses = all.flatMap((facts) => facts.uses);
  return { declarations, declared: declarations.map(describe), uses, unparsed: outline.unparsedNames };
}

test.each([
  ["struct A { bool operator()(P a) const; };", ["A {}", "A::operator()"]],
  ["struct A { int operator[](int i) { return i; } };", ["A {}", "A::operator[] {}"]],
  ["bool A::operator ( ) (P a) const { return a; }", ["operator() {}"]],
  ["struct A { T f() { return 1; }; T& g() const {}; void (*p)() {}; };", ["A {}", "A::f {}", "A::g {}", "A::p"]],
  ["inline const std::string NOT_FOUND(const Key&) { return {}; }", ["NOT_FOUND {}"]],
  ["Box<std::vector<int>>::Item FIRST;", ["FIRST {}"]],
  ["void f(T* = nullptr, const char* const* = 0);", ["f"]],
  ["template <class T, typename If<T>::type* = nullptr> void f(T) {}", ["f {}"]],
  ["template <class T> inline constexpr Box<T>::operator bool() const { return true; }", ["operator bool {}"]],
  ["::Item FIRST;", ["FIRST {}"]],
  ["int Box::count UNUSED;", ["count {}"]],
  ["struct A { bool f(struct Set*); };", ["A {}", "A::f", "Set"]],
  ["using List = Box<class Node*>;", ["Node", "List"]],
  ["void f(Spec* p MAYBE_UNUSED, IN_OUT int n, int a[] MAYBE_UNUSED) {}", ["f {}"]],
  ["void f(const std::string NAME, HANDLE h, DWORD const* p);", ["f"]],
  ["void A::f() { emit done(); Q_EMIT closed(); }", ["f {}"]],
])("%s", (text, declared) => {
  expect(read(text)).toMatchObject({ declared, unparsed: [] });
});

test("reads the body of a member that a semicolon follows, and the call in an emission", () => {
  const { uses } = read("struct A { int f() { emit done(); return count(); }; };");
  expect(uses.filter(({ role }) => role === "call").map(({ name }) => name)).toEqual(["done", "count"]);
});

test("a conversion function outside its class keeps its specifier", () => {
  expect(read("inline a::Box::operator const char*() const { return 0; }").declarations).toMatchObject([
    { kind: "function", qualifier: ["a", "Box"], inline: true, defines: true },
  ]);
});

test("keeps an argument in capitals that follows a cast", () => {
  expect(read("Pool pool((int) LIMIT, 2);").uses).toContainEqual(
    expect.objectContaining({ name: "LIMIT", role: "value" }),
  );
});

test("leaves a name unparsed if it may be the declarator and not the macro", () => {
  expect(read("MILL_API Wheel MAKE_WHEEL(int);").unparsed).toContain("MAKE_WHEEL");
});

test("a class in a parameter is not declared in C, and only may be in a namespace", () => {
  expect(read("int f(struct set *);", { language: "c" }).declared).toEqual(["f"]);
  expect(read("namespace a { int f(struct stat*); }")).toMatchObject({ declared: ["a", "a::f"], unparsed: ["stat"] });
});

test("in C, the fields of a nested struct belong to it alone", () => {
  const { declared } = read("struct outer { struct inner { int x; } m; };", { language: "c" });
  expect(declared).toEqual(["outer {}", "inner {}", "inner::x", "outer::m"]);
});

test.each([
  [" 201402L", "A::n"],
  [" 201703L", "A::n {}"],
])("a static constexpr member where __cplusplus is%s", (year, member) => {
  const { declared } = read("struct A { static constexpr int n = 1; };", { macros: { __cplusplus: year } });
  expect(declared).toEqual(["A {}", member]);
});

test("pastes __LINE__ and __COUNTER__ as numbers", () => {
  const macros = { PASTE: "(a, b) a##b", JOIN: "(a, b) PASTE(a, b)", NEXT: " int JOIN(n, __COUNTER__);" };
  expect(read("\nint JOIN(a, __LINE__);\nint PASTE(b, __LINE__);", { macros }).declared).toEqual([
    "a2 {}",
    "b__LINE__ {}",
  ]);
  const [first, second] = read("NEXT NEXT", { macros }).declarations;
  expect(first.name).not.toBe(second.name);
  expect(first.hasUnknownMacro).toBe(true);
});

test("a function may be declared where a doubtful macro has replaced its name", () => {
  expect(read("int trace(int n) { return n; }", { macros: { trace: "? NULL" } }).unparsed).toContain("trace");
});

test.each([
  ["void f(int* value) { if (value != NULL) g(); }", undefined],
  ["void f() { constexpr bool value = false; if (value) g(); }", true],
  ["void f() { if (Trait::value) g(); }", true],
])("whether a constant may remove the call in %s", (text, unevaluated) => {
  expect(read(text).uses.find(({ name }) => name === "g").unevaluated).toBe(unevaluated);
});

test.each([
  ["DECLARE_POOL(packet)\nint f() { return packet_take() + FLAGS_packet + packets; }", ["packet_take", "FLAGS_packet"]],
  ["int f() { return packet_take(); }\nDECLARE_POOL(packet)", []],
  ["void packet();\nREGISTER(packet)\nint f() { return packet_take(); }", []],
  ["CASE(packet, small) { packet_take(); }", []],
])("what an unknown macro may paste in %j", (text, pasted) => {
  expect(read(text).unparsed.filter((name) => /.packet|packet./.test(name))).toEqual(pasted);
});
