import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { empty, listed, systemOf, systemsOf } from "../support/build-model.js";

const SOURCES = empty("a.c b.cpp src/x.c src/x.h");
const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");

describe("past a limit, a build claims nothing and says why", () => {
  test.each([
    ["CMakeLists.txt", "endless calls", "function(f)\nf()\nendfunction()\nf()", "nest too deeply"],
    ["CMakeLists.txt", "a file that includes itself", "include(CMakeLists.txt)", "nest too deeply"],
    ["CMakeLists.txt", "deep blocks", "if(1)\n".repeat(200) + "endif()\n".repeat(200), "nests too deeply"],
    ["CMakeLists.txt", "a text that doubles", `set(A x)\n${'string(TOUPPER "${A}${A}" A)\n'.repeat(60)}`, "steps"],
    ["CMakeLists.txt", "an open block", "if(A)\n", "leaves a block open"],
    ["CMakeLists.txt", "bad syntax", "add_executable(app a.c", "is not CMake"],
    ["CMakeLists.txt", "a glob of many stars", `file(GLOB S ${"*a".repeat(40)}b)`, "too many stars (line 1)"],
    ["Makefile", "a variable that refers to itself", "A = $(A)\nall: $(A)\n", "refers to itself"],
    ["Makefile", "a file that includes itself", "include Makefile\n", "without end"],
    ["Makefile", "deep references", `A := ${"$(".repeat(200)}${")".repeat(200)}\n`, "nest too deeply"],
    ["Makefile", "a text that doubles", `A := ${"x".repeat(9000)}\n${"A := $(A)$(A)\n".repeat(60)}`, "steps"],
  ])("%s with %s", (path, _, text, reason) => {
    expect(systemOf({ ...SOURCES, [path]: text })).toMatchObject({
      targets: [],
      listings: [],
      unreadDirs: [""],
      skipped: [{ path, reason: expect.stringContaining(reason) }],
    });
  });

  test("too many separate builds", () => {
    const files = {};
    for (let index = 0; index < 210; index++) {
      files[`p${index}/Makefile`] = "app: app.c\n";
      files[`p${index}/app.c`] = "";
    }
    const { kind, skipped, unreadDirs } = systemsOf(files).at(-1);
    expect(kind).toBe("other");
    expect(skipped[0].reason).toContain("too many separate builds");
    expect(unreadDirs).toHaveLength(skipped.length);
  });
});

describe("a build that would take long to run is read all the same", () => {
  test.each([
    [
      "a list whose items are each tested twice",
      times(40, (n) => `try_compile(P${n} . t.c)\nif(P${n})\nlist(APPEND W -W${n})\nendif()\n`) +
        'foreach(w ${W})\ntry_compile(Q${w} . t.c)\nif(Q${w} AND w MATCHES "W(.)")\nlist(APPEND F ${w})\nendif()\nendforeach()\n' +
        'string(REPLACE ";" " " CMAKE_C_FLAGS "${F}")',
    ],
    [
      "a recursion over what is not known",
      "macro(walk t)\nget_target_property(V ${t} INTERFACE_LINK_LIBRARIES)\nforeach(v ${V})\nwalk(${v})\nendforeach()\nendmacro()\nwalk(Kit::core)",
    ],
    ["a loop without end", "while(1)\nendwhile()"],
    ["a pattern that backtracks", `if("${"a".repeat(200)}!" MATCHES "^(a+)+$")\nendif()`],
    [
      "many independent probes",
      times(300, (n) => `try_compile(P${n} . t.c)\nif(P${n})\nlist(APPEND F -DP${n})\nendif()\n`),
    ],
  ])("%s", (_, text) => {
    const system = systemOf({ ...SOURCES, ["a".repeat(200)]: "", "CMakeLists.txt": `${text}\nadd_library(l a.c)` });
    expect(listed(system)).toEqual({ "a.c": "yes" });
  });
});

const WORDS = [
  ..."a.c b.cpp src src/x.c x.o a.o *.c **/*.c .. / app A B 0 1 -1 -DA -Isrc -c -o -lm constructor __proto__".split(
    " ",
  ),
  ...["", '""', " ", ";", ",", "\\", "#", "%", "[", "\uf8f0"],
];
const COMMANDS = `set unset option list string file math foreach( if( while( function( macro( return break include
  add_subdirectory add_library add_executable target_sources target_link_libraries target_include_directories
  set_property get_property get_target_property set_target_properties cmake_parse_arguments cmake_path cmake_language
  get_filename_component configure_file add_custom_command execute_process find_package find_library project A app`;
const KEYWORDS = `\${A} \${B} \${ARGN} \${\${A}} $<IF:\${A},a.c,b.cpp> $< $<TARGET_OBJECTS:app> $ENV{A} APPEND GET SUBLIST
  INSERT REMOVE_AT POP_BACK TRANSFORM REGEX REPLACE MATCH MATCHES SUBSTRING GLOB STRINGS EXPR RANGE IN LISTS ZIP_LISTS NOT
  AND DEFINED TARGET IN_LIST PUBLIC ALIAS CACHE PARENT_SCOPE PARSE_ARGV PROPERTY PROPERTIES SOURCES CALL WIN32 ;;`;
const FUNCTIONS = "subst patsubst filter word wordlist foreach if or call eval shell wildcard join sort dir origin";

const oneOf = (text) => fc.constantFrom(...text.split(/\s+/));
const joined = (item, separator, maxLength) =>
  fc.array(item, { maxLength, size: "max" }).map((items) => items.join(separator));

const cmakeText = fc
  .array(fc.tuple(oneOf(COMMANDS), joined(fc.oneof(fc.constantFrom(...WORDS.slice(0, -6)), oneOf(KEYWORDS)), " ", 5)), {
    maxLength: 25,
    size: "max",
  })
  .map((commands) =>
    commands.reduceRight(
      (rest, [name, args]) =>
        name.endsWith("(") ? `${name}${args})\n${rest}end${name})\nA(a.c)\n` : `${name}(${args})\n${rest}`,
      "",
    ),
  );

const makeWord = fc.oneof(
  fc.constantFrom(...WORDS),
  oneOf("$(A) $(B) $@ $< $^ $(A:.c=.o) %.o %.c cc ar $(MAKE) | && for"),
);
const makeWords = joined(
  fc.oneof(
    makeWord,
    fc.tuple(oneOf(FUNCTIONS), joined(makeWord, ",", 3)).map(([name, args]) => `$(${name} ${args})`),
  ),
  " ",
  5,
);
const makeStart = fc.constantFrom(
  ...[
    "A = ",
    "B := ",
    "A += ",
    "app: ",
    "%.o: ",
    "a.o: ",
    "\t",
    "\tcc ",
    "\tfor ",
    "ifeq (",
    "ifdef ",
    "else ",
    "endif",
  ],
  ...["define A\n", "endef", "include ", "vpath ", "export ", ""],
);
const makeText = joined(
  fc.tuple(makeStart, makeWords).map((parts) => parts.join("")),
  "\n",
  25,
);

const soup = joined(
  fc.oneof(
    fc.constantFrom(...WORDS, "\n", "\t", "\r\n"),
    oneOf(`( ) [ ] { } ' " = += : $( $$ if else endif include subdir glob select srcs SOURCES l_SOURCES obj-y SUBDIRS
      <ClCompile Include=" /> <!-- src_dir null [{"file": "command": "arguments": }]`),
  ),
  "",
  80,
);
const bytes = fc.uint8Array({ maxLength: 400, size: "max" }).map((data) => Buffer.from(data).toString("latin1"));

/** A short valid file for each reader. Pure noise seldom gets past a reader's first check. */
const VALID = {
  "CMakeLists.txt": "project(p C)\nset(S a.c b.cpp)\nadd_executable(app ${S} src/x.c)\n",
  Makefile: "OBJS = a.o src/x.o\napp: $(OBJS)\n\t$(CC) -o $@ $^\n",
  "meson.build": "project('p', 'c')\nif x\n  executable('app', 'a.c', 'src/x.c')\nendif\n",
  BUILD: 'cc_binary(\n  name = "app",\n  srcs = ["a.c"] + glob(["src/*.c"]),\n)\n',
  "Makefile.am": "bin_PROGRAMS = app\nif FAST\napp_SOURCES = a.c \\\n  src/x.c\nendif\n",
  "configure.ac": "AC_DEFINE([FAST], [1])\nAC_CONFIG_HEADERS([src/config.h])\n",
  Kbuild: "obj-y += a.o\nobj-$(CONFIG_X) += src/x.o\n",
  "app.pro": "SOURCES += a.c\nunix {\n  SOURCES += $$PWD/src/x.c\n}\n",
  "app.vcxproj": '<ItemGroup>\n<ClCompile Include="a.c" />\n<ClCompile Include="src\\x.c" />\n</ItemGroup>\n',
  "platformio.ini": "[env:uno]\nplatform = atmelavr\nbuild_src_filter = +<*>\n",
  "compile_commands.json": '[{"directory": "/p", "file": "a.c", "command": "cc -Isrc -DA=1 -c a.c"}]\n',
  "compile_flags.txt": "-I\nsrc\n-DA=1\n",
  "build.sh": "cc -o app a.c ../kit/kit.c\n",
};

const damaged = (text) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(8), fc.oneof(bytes, soup), fc.nat(12))
    .map(([start, cut, noise, kept]) => text.slice(0, start) + noise.slice(0, kept) + text.slice(start + cut));

function expectSane(path, text) {
  const systems = systemsOf({ ...SOURCES, [path]: text });
  const lines = text.split("\n").length;
  for (const { at } of systems.flatMap(({ listings, targets }) => [...listings, ...targets])) {
    expect(at.line).toBeGreaterThanOrEqual(1);
    expect(at.line).toBeLessThanOrEqual(lines);
  }
  expect(structuredClone(systems)).toEqual(systems);
}

describe("no text crashes or hangs a reader", () => {
  const holds = (path, text, numRuns) =>
    fc.assert(
      fc.property(text, (content) => expectSane(path, content)),
      { seed: 7, numRuns },
    );

  test.each(Object.keys(VALID))("random bytes and tokens in %s", (path) => {
    holds(path, fc.oneof(bytes, soup), 150);
    holds(path, damaged(VALID[path]), 150);
  });
  test("random CMake commands", () => holds("CMakeLists.txt", cmakeText, 400));
  test("random Make lines", () => holds("Makefile", makeText, 400));
});
