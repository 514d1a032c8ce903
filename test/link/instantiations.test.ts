// Templates whose bodies are in a source that instantiates them explicitly.
import { CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const FUNCTION = {
  "twice.h": once("template <class T> T twice(T value);", "using Count = unsigned int;"),
  "twice.cpp": lines(
    include("twice.h"),
    "template <class T> T twice(T value) { return value + value; }",
    "template int twice<int>(int);",
    "template unsigned twice<unsigned>(unsigned);",
  ),
  "main.cpp": main("twice<int>(0)", include("twice.h")),
};
const bin = (type) => lines(include("bin.h"), `int main() { Bin<${type}> bin; return bin.size(); }`);
const CLASS = {
  "bin.h": once("struct Oat {};", "struct Rye {};", "template <class T> struct Bin { int size(); };"),
  "bin.cpp": lines(
    include("bin.h"),
    "template <class T> int Bin<T>::size() { return 0; }",
    "template struct Bin<Oat>;",
  ),
  "main.cpp": bin("Oat"),
};
const UNDEFINED = { build: CPP, says: ["error undefined-symbol"], fails: /undefined reference/ };

testChange("a function template is called with another type", {
  ...UNDEFINED,
  base: FUNCTION,
  change: { "main.cpp": main("twice<short>(0)", include("twice.h")) },
});

testChange("a class template is used with another class", {
  ...UNDEFINED,
  base: CLASS,
  change: { "main.cpp": bin("Rye") },
});

testChange("an instantiation that is in use is removed", {
  ...UNDEFINED,
  base: FUNCTION,
  change: { "twice.cpp": FUNCTION["twice.cpp"].replace("template int twice<int>(int);\n", "") },
});

testIdiom("the type has another spelling", {
  build: CPP,
  base: FUNCTION,
  change: { "main.cpp": main("twice<Count>(0) + twice<signed int>(0) + twice(0)", include("twice.h")) },
});

testIdiom("a macro writes the instantiation", {
  build: CPP,
  base: CLASS,
  change: {
    "bin.cpp": `${CLASS["bin.cpp"]}${lines("#define make(T) template struct Bin<T>;", "make(Rye)")}`,
    "main.cpp": bin("Rye"),
  },
});

testIdiom("another template that is instantiated makes the call", {
  build: CPP,
  base: FUNCTION,
  change: {
    "twice.cpp": `${FUNCTION["twice.cpp"]}${lines("template <class T> T more(T x) { return twice(x); }", "template long more<long>(long);")}`,
    "main.cpp": main("twice<long>(0)", include("twice.h")),
  },
});
