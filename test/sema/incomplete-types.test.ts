// Which uses of a class need its definition.
import { CPP } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testIdiom("a pointer to member and a smart pointer need the whole class", {
  silent: ["forward-declare", "unused-include"],
  base: {
    "engine.h": once(include("<map>", "<regex>"), "struct Engine { std::map<int, std::regex> parts; int power; };"),
    "car.h": once("struct Car { int seats; };"),
    "dial.h": once("struct Dial { int angle; };"),
    ...Object.fromEntries(
      ["a", "b", "c", "d", "e"].map((name) => [
        `${name}.cpp`,
        lines(include("car.h", "dial.h"), `int ${name}() { return Car{}.seats + Dial{}.angle; }`),
      ]),
    ),
    "main.cpp": main("0"),
  },
  build: "g++ -fsyntax-only a.cpp",
  change: {
    "car.h": once(
      include("<memory>", "engine.h"),
      "struct Car { int seats; std::unique_ptr<Engine> engine; ~Car() {} };",
    ),
    "dial.h": once(include("engine.h"), "struct Dial { int angle; int Engine::*shows = &Engine::power; };"),
  },
});

testIdiom("a vector of a forward-declared class is a declared return type", {
  build: CPP,
  change: {
    "row.h": once("struct Row { int id; };"),
    "table.h": once(include("<vector>"), "struct Row;", "std::vector<Row> rows();", "int count();"),
    "table.cpp": lines(
      include("table.h", "row.h"),
      "std::vector<Row> rows() { return {}; }",
      "int count() { return rows().size(); }",
    ),
    "main.cpp": main("count()", include("table.h")),
  },
});
