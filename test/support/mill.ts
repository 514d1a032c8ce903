// A project of any size, and changes to it, for tests of how much work a review does.

const CORE = '#pragma once\n#include "grain.h"\n\n// The first remark.\nint core(int level);\n';

/** `count` sources include one header. Only the first depends on what that includes. */
export function mill(count) {
  const files = {
    "CMakeLists.txt":
      "file(GLOB PARTS parts/*.cpp)\nadd_executable(app main.cpp core.cpp ${PARTS})\ninclude_directories(.)\n",
    "grain.h": "#pragma once\nstruct Grain { int size; };\n",
    "core.h": CORE,
    "core.cpp": '#include "core.h"\nint core(int level) { return level; }\n',
    "main.cpp": '#include "core.h"\nint main() { return core(0); }\n',
  };
  for (let index = 0; index < count; index++) {
    const level = index === 0 ? "Grain{}.size" : index;
    files[`parts/p${index}.cpp`] = `#include "core.h"\nint part${index}() { return core(${level}); }\n`;
  }
  return files;
}

export const MILL_CHANGES = {
  "a comment": { "core.h": CORE.replace("first", "second") },
  "a new declaration": { "core.h": `${CORE}int spare();\n` },
  "a lost include": { "core.h": CORE.replace('#include "grain.h"\n', "") },
  "a body in the header": { "core.h": `${CORE}int spare() { return 1; }\n` },
  "a lost definition": { "core.cpp": '#include "core.h"\n' },
  "one source": { "parts/p7.cpp": '#include "core.h"\nint part7() { return core(-7); }\n' },
};
