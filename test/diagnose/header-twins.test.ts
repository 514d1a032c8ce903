// A source for another platform is compared with that platform's header, and not with the default build's.
import { CMAKE } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

const lamp = (member) => once(`struct Lamp { ${member}; };`);
const source = (qualifier) => lines(include("lamp.h"), `int Lamp::glow()${qualifier} { return 0; }`);
const project = (folder, system, macro) => ({
  "CMakeLists.txt": cmake(
    "add_executable(app main.cpp)",
    "include_directories(.)",
    `if(CMAKE_SYSTEM_NAME STREQUAL "${system}")`,
    `target_sources(app PRIVATE ${folder}/lamp.cpp)`,
    "else()",
    "target_sources(app PRIVATE posix/lamp.cpp)",
    "endif()",
  ),
  "lamp.h": once(`#if ${macro}`, include(`${folder}/other_lamp.h`), "#else", include("posix/posix_lamp.h"), "#endif"),
  "posix/posix_lamp.h": lamp("int glow()"),
  "posix/lamp.cpp": source(""),
  [`${folder}/other_lamp.h`]: lamp("int glow()"),
  [`${folder}/lamp.cpp`]: source(""),
  "main.cpp": main("Lamp().glow()", include("lamp.h")),
});

for (const [folder, system, macro] of [
  ["freebsd", "FreeBSD", "defined(__FreeBSD__)"],
  ["console", "Generic", "!defined(__linux__)"],
]) {
  testIdiom(`the ${folder} twin changes in its header and its source`, {
    build: CMAKE,
    base: project(folder, system, macro),
    change: { [`${folder}/other_lamp.h`]: lamp("int glow() const"), [`${folder}/lamp.cpp`]: source(" const") },
  });
}

testChange("a twin's source no longer matches its own header", {
  build: CMAKE,
  base: project("freebsd", "FreeBSD", "defined(__FreeBSD__)"),
  change: { "freebsd/lamp.cpp": source(" const") },
  says: ["warning declaration-mismatch"],
});
