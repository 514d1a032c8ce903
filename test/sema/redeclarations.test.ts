// Several declarations of one function or variable.
import { C, CMAKE, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testChange("a constexpr member is declared again outside its class", {
  build: CPP,
  change: {
    "main.cpp": main("Key::SIZE - 4", "struct Key { static constexpr int SIZE = 4; };", "constexpr int Key::SIZE;"),
  },
});

testChange("one function is declared thousands of times", {
  build: C,
  change: { "main.c": main("0", ...Array(8000).fill("int again(void);")) },
});

testIdiom("a declaration and its definition differ in what is no part of the type", {
  build: CPP,
  change: {
    "scale.h": once(
      '#define MILL_API __attribute__((visibility("default")))',
      "MILL_API int scale(int amount, const char* unit, int steps[4] = nullptr);",
    ),
    "scale.cpp": lines(include("scale.h"), "int scale(const int n, char const* const, int*) { return n; }"),
    "main.cpp": main('scale(0, "")', include("scale.h")),
  },
});

testIdiom("a typedef is the underlying type on this platform", {
  build: CPP,
  change: {
    "seek.h": once(
      include("<cstddef>"),
      "#ifdef _WIN32",
      "typedef long long Offset;",
      "#else",
      "typedef long Offset;",
      "#endif",
      "int seek(Offset to, std::size_t size);",
    ),
    "seek.cpp": lines(include("seek.h"), "int seek(long to, unsigned long size) { return to + size; }"),
    "main.cpp": main("seek(0, 0)", include("seek.h")),
  },
});

testChange("a source for Windows defines members that only Windows declares", {
  // The second command stands in for the Windows build.
  build: `${CMAKE} && ${CPP} -D_WIN32`,
  change: {
    "CMakeLists.txt": cmake(
      "add_executable(app main.cpp)",
      "if(WIN32)",
      "target_sources(app PRIVATE job-win32.cpp)",
      "endif()",
    ),
    "job.h": once("struct Job {", "#ifdef _WIN32", "  void open_pipe();", "#endif", "};"),
    "job-win32.cpp": lines(include("job.h"), "void Job::open_pipe() {}"),
    "main.cpp": main("0", include("job.h")),
  },
});
