import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { YES } from "../../src/base/truth.js";
import { inFolder } from "../support/compiler.js";
import { has } from "../support/programs.js";
import { empty, flagsOf, linked, listed, programs, systemOf, systemsOf, targetOf } from "../support/build-model.js";

const START = "cmake_minimum_required(VERSION 3.20)\nproject(mill C)\n";
const SOURCES = empty("a.c b.c c.c main.c lib/x.c lib/y.c lib/deep/z.c inc/api.h");
const read = (text, files = {}, settings = {}) =>
  systemOf({ ...SOURCES, "CMakeLists.txt": START + text, ...files }, settings);

/** Each is one project's commands, and the sources that `app` then has. */
const LISTS = [
  ["variables", "set(S a.c)\nlist(APPEND S b.c c.c)\nlist(REMOVE_ITEM S b.c)\nadd_executable(app ${S})", "a.c c.c"],
  ["a nested reference", "set(K CORE)\nset(CORE_S a.c b.c)\nadd_executable(app ${${K}_S})", "a.c b.c"],
  ["comments and brackets", 'add_executable(app #[[ b.c ]] [=[a.c]=] # c.c\n "main.c")', "a.c main.c"],
  ["capital letters", "ADD_EXECUTABLE(app a.c)\nTarget_Sources(app PRIVATE b.c)", "a.c b.c"],
  ["a glob", "file(GLOB S lib/*.c)\nadd_executable(app ${S})", "lib/x.c lib/y.c"],
  [
    "a recursive glob with a filter",
    'file(GLOB_RECURSE S lib/*.c)\nlist(FILTER S EXCLUDE REGEX "y\\\\.c$")\nadd_executable(app ${S})',
    "lib/deep/z.c lib/x.c",
  ],
  ["a whole folder", "aux_source_directory(lib S)\nadd_executable(app ${S})", "lib/x.c lib/y.c"],
  [
    "transformed names",
    "set(S x y)\nlist(TRANSFORM S PREPEND lib/)\nlist(TRANSFORM S APPEND .c)\nadd_executable(app ${S})",
    "lib/x.c lib/y.c",
  ],
  [
    "a loop that skips and stops",
    'foreach(n a b c main)\nif(n STREQUAL "b")\ncontinue()\nelseif(n MATCHES "^m")\nbreak()\nendif()\nlist(APPEND S ${n}.c)\nendforeach()\nadd_executable(app ${S})',
    "a.c c.c",
  ],
  [
    "a loop over lists and items, of which one is empty",
    'set(N a)\nforeach(n IN LISTS N ITEMS "" b)\nif(n STREQUAL "")\nset(n main)\nendif()\nlist(APPEND S ${n}.c)\nendforeach()\nadd_executable(app ${S})',
    "a.c b.c main.c",
  ],
  [
    "a counted loop",
    "set(N a b c)\nset(i 0)\nwhile(i LESS 2)\nlist(GET N ${i} n)\nlist(APPEND S ${n}.c)\nmath(EXPR i ${i}+1)\nendwhile()\nadd_executable(app ${S})",
    "a.c b.c",
  ],
  [
    "a function with keywords",
    'function(tool)\ncmake_parse_arguments(T "FAST" "NAME" "SRCS" ${ARGN})\nadd_executable(${T_NAME} ${T_SRCS})\nif(T_FAST)\ntarget_sources(${T_NAME} PRIVATE c.c)\nendif()\nendfunction()\ntool(NAME app SRCS a.c b.c FAST)',
    "a.c b.c c.c",
  ],
  [
    "scopes",
    "macro(m)\nlist(APPEND S a.c)\nendmacro()\nfunction(f)\nlist(APPEND S b.c)\nendfunction()\nfunction(g)\nset(S ${S} c.c PARENT_SCOPE)\nendfunction()\nm()\nf()\ng()\nadd_executable(app ${S})",
    "a.c c.c",
  ],
  [
    "options and platforms",
    'option(ONE "" ON)\noption(TWO "" OFF)\nadd_executable(app main.c)\nif(ONE AND NOT WIN32)\ntarget_sources(app PRIVATE a.c)\nendif()\nif(TWO OR APPLE)\ntarget_sources(app PRIVATE b.c)\nendif()',
    "a.c main.c",
  ],
  [
    "generator expressions",
    "add_executable(app $<$<PLATFORM_ID:Linux>:a.c> $<$<BOOL:${WIN32}>:b.c> $<IF:$<STREQUAL:x,y>,c.c,main.c>)",
    "a.c main.c",
  ],
  [
    "rewritten names",
    'string(REGEX REPLACE "([a-z]+)\\\\.o" "\\\\1.c" S "a.o;b.o")\nget_filename_component(n lib/c.h NAME_WE)\nadd_executable(app ${S} ${n}.c)',
    "a.c b.c c.c",
  ],
  [
    "a source that is only shown",
    "add_executable(app a.c b.c inc/api.h)\nset_source_files_properties(b.c PROPERTIES HEADER_FILE_ONLY ON)",
    "a.c",
  ],
  [
    "a loop whose result is both printed and compiled",
    'function(tool)\nforeach(n ${ARGN})\nlist(APPEND S ${n}.c)\nendforeach()\nmessage(STATUS "${S}")\nadd_executable(app ${S})\nendfunction()\ntool(a b)',
    "a.c b.c",
  ],
  [
    "a loop whose result is only written",
    'function(tool)\nforeach(n ${ARGN})\nstring(APPEND TEXT " ${n}")\nendforeach()\nfile(WRITE ${CMAKE_BINARY_DIR}/list.txt "${TEXT}")\nadd_executable(app ${ARGN})\nendfunction()\ntool(a.c b.c)',
    "a.c b.c",
  ],
];

const LIBRARIES = {
  ...SOURCES,
  ...empty("own/own.h sys/sys.h first/first.h"),
  "CMakeLists.txt": `${START}
    option(QUIET "" OFF)
    if(QUIET)
      set(MARK SYSTEM)
    endif()
    list(APPEND CMAKE_MODULE_PATH \${PROJECT_SOURCE_DIR}/cmake)
    include(Common)
    add_subdirectory(lib)
    add_executable(app main.c)
    target_include_directories(app SYSTEM PRIVATE sys)
    target_include_directories(app \${MARK} BEFORE PRIVATE first)
    target_link_libraries(app PRIVATE mill::core)
    set_source_files_properties(main.c PROPERTIES COMPILE_DEFINITIONS ENTRY=3)`,
  "cmake/Common.cmake": "add_compile_definitions(EVERYWHERE)\nadd_library(base STATIC a.c)\n",
  "lib/CMakeLists.txt": `
    add_library(core STATIC x.c y.c)
    add_library(mill::core ALIAS core)
    target_include_directories(core PRIVATE ../own
      PUBLIC $<BUILD_INTERFACE:\${PROJECT_SOURCE_DIR}/inc> $<INSTALL_INTERFACE:include>)
    target_compile_definitions(core PRIVATE INSIDE INTERFACE OUTSIDE PUBLIC LEVEL=2)
    target_compile_definitions(base PUBLIC FROM_BASE)
    target_link_libraries(core PRIVATE base m)`,
};

const EXPRESSIONS = {
  ...SOURCES,
  "CMakeLists.txt": `${START}
    add_compile_definitions($<$<COMPILE_LANGUAGE:C>:IN_C>)
    add_compile_options("$<$<PLATFORM_ID:Linux>:-DON_LINUX>")
    add_library(base a.c)
    set_property(TARGET base APPEND PROPERTY INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:\${PROJECT_SOURCE_DIR}/inc>")
    add_library(core b.c)
    target_include_directories(core PRIVATE lib)
    target_link_libraries(core base)
    add_executable(app main.c)
    target_include_directories(app PRIVATE $<TARGET_PROPERTY:core,INCLUDE_DIRECTORIES>)`,
};

describe("sources", () => {
  test.each(LISTS)("%s", (_, text, sources) => {
    expect(programs(read(text)).app).toBe(`executable ${sources}`);
  });

  test("a listing points at the word that names the source", () => {
    const { listings } = read("set(S\n  a.c b.c)\nfile(GLOB G lib/x*.c)\nadd_executable(app ${S} ${G})");
    expect(listings.map(({ source, by, at }) => `${source} ${by} ${at.line}:${at.column}`)).toEqual([
      "a.c name 4:3",
      "b.c name 4:7",
      "lib/x.c pattern 5:13",
    ]);
  });

  test("a branch that is off is listed with its condition, and an option turns it on", () => {
    const text = 'option(EXTRA "" OFF)\nif(EXTRA)\nadd_executable(app a.c)\nendif()';
    expect(read(text).listings).toMatchObject([{ source: "a.c", condition: "EXTRA" }]);
    expect(listed(read(text))).toEqual({ "a.c": "no" });
    expect(listed(read(text, {}, { options: { EXTRA: true } }))).toEqual({ "a.c": "yes" });
  });

  test("a branch that is off still follows the functions that name its files", () => {
    const text = `
      function(below out folder)
        list(TRANSFORM ARGN PREPEND \${folder}/)
        set(\${out} \${ARGN} PARENT_SCOPE)
      endfunction()
      function(tool)
        below(all lib \${ARGN})
        add_executable(app \${all})
      endfunction()
      if(WIN32)
        tool(x.c)
      endif()`;
    expect(listed(read(text))).toEqual({ "lib/x.c": "no" });
  });

  test("a target outside of `all` is sure only when one inside needs it", () => {
    const text = `add_library(used EXCLUDE_FROM_ALL a.c)\nadd_library(spare EXCLUDE_FROM_ALL b.c)
      add_executable(app main.c)\ntarget_link_libraries(app used)`;
    expect(listed(read(text))).toEqual({ "a.c": "yes", "b.c": "maybe", "main.c": "yes" });
  });
});

describe("flags and links", () => {
  const system = systemOf(LIBRARIES);

  test("usage requirements reach those who link a target, and private ones do not", () => {
    expect(flagsOf(system, "main.c")).toMatchObject({ includeDirs: ["first", "inc", "sys"], complete: true });
    expect(Object.fromEntries(flagsOf(system, "main.c").defines)).toEqual({
      EVERYWHERE: "1",
      OUTSIDE: "1",
      LEVEL: "2",
      ENTRY: "3",
    });
    expect(flagsOf(system, "lib/x.c").includeDirs).toEqual(["own", "inc"]);
  });

  test("a static library's private dependencies are linked", () => {
    expect(linked(targetOf(system, "app"))).toEqual({ core: "yes", base: "yes", m: "yes" });
  });

  test("expressions count in every property, and one target may borrow all of another's folders", () => {
    expect(flagsOf(systemOf(EXPRESSIONS), "main.c")).toMatchObject({
      includeDirs: ["lib", "inc"],
      defines: new Map(Object.entries({ IN_C: "1", ON_LINUX: "1" })),
      complete: true,
    });
  });

  test("an expression about the consumer is evaluated for each", () => {
    const two = read(`add_library(shared INTERFACE)
      target_compile_definitions(shared INTERFACE WHO=$<TARGET_PROPERTY:LABEL>)
      foreach(n a b)
        add_executable(\${n} \${n}.c)
        set_target_properties(\${n} PROPERTIES LABEL \${n})
        target_link_libraries(\${n} shared)
      endforeach()`);
    expect(["a.c", "b.c"].map((path) => flagsOf(two, path).defines.get("WHO"))).toEqual(["a", "b"]);
  });

  test("objects that an interface library hands on are linked", () => {
    const system = read(`add_library(o OBJECT a.c)\nadd_library(kit INTERFACE)\nadd_executable(app main.c)
      target_link_libraries(kit INTERFACE $<TARGET_OBJECTS:o>)\ntarget_link_libraries(app kit)`);
    expect(targetOf(system, "app").links).toMatchObject([{ kind: "target", name: "o", active: YES }]);
  });

  test("kinds of library", () => {
    const text = `add_library(s STATIC a.c)\nadd_library(d SHARED b.c)\nadd_library(p MODULE c.c)
      add_library(o OBJECT lib/x.c)\nadd_library(i INTERFACE)\nadd_executable(app main.c $<TARGET_OBJECTS:o>)`;
    expect(programs(read(text))).toEqual({
      s: "static a.c",
      d: "shared b.c",
      p: "module c.c",
      o: "objects lib/x.c",
      app: "executable main.c",
    });
    expect(linked(targetOf(read(text), "app"))).toEqual({ o: "yes" });
  });

  test("precompiled headers, the standard and -fcommon", () => {
    const text = `set(CMAKE_C_STANDARD 99)\nset(CMAKE_C_FLAGS "\${CMAKE_C_FLAGS} -fcommon")
      add_executable(app a.c)\ntarget_precompile_headers(app PRIVATE inc/api.h)`;
    expect(flagsOf(read(text), "a.c")).toMatchObject({ standard: 1999, common: YES, forcedIncludes: ["inc/api.h"] });
  });

  test("a configured header is known with its template", () => {
    expect(read("configure_file(conf.h.in conf.h)\nadd_executable(app a.c)", empty("conf.h.in")).generated).toEqual([
      { path: "conf.h", template: "conf.h.in" },
    ]);
  });
});

describe("what cannot be followed is unknown", () => {
  test("a probe's result", () => {
    const system = read(`check_symbol_exists(poll poll.h HAS_POLL)\nadd_executable(app main.c)
      if(HAS_POLL)\ntarget_sources(app PRIVATE a.c)\ntarget_compile_definitions(app PRIVATE POLLS)
      else()\ntarget_sources(app PRIVATE b.c)\nendif()`);
    expect(listed(system)).toEqual({ "main.c": "yes", "a.c": "maybe", "b.c": "maybe" });
    expect(flagsOf(system, "main.c").defines.get("POLLS")).toBeNull();
  });

  test("a program's output", () => {
    const system = read("execute_process(COMMAND ./list OUTPUT_VARIABLE S)\nadd_executable(app main.c ${S})");
    expect(targetOf(system, "app").sourcesComplete).toBe(false);
    expect(system.unreadDirs).toEqual([""]);
  });

  test("a command from elsewhere", () => {
    const system = read("add_executable(app main.c)\nkit_decorate(app a.c)");
    expect(listed(system)).toEqual({ "main.c": "yes", "a.c": "maybe" });
    expect(targetOf(system, "app")).toMatchObject({ sourcesComplete: false, linksComplete: false });
  });

  test("a file that is not in the repository", () => {
    const system = read("include($ENV{KIT}/kit.cmake)\nadd_executable(app main.c)");
    expect(flagsOf(system, "main.c").complete).toBe(false);
    expect(system.skipped[0].reason).toContain("kit.cmake");
  });

  test("a source in a submodule is not a stale entry", () => {
    const system = read("add_executable(app main.c ext/kit/kit.c)", {}, { submodules: ["ext/kit"] });
    expect(listed(system)).toEqual({ "main.c": "yes" });
    expect(targetOf(system, "app").sourcesComplete).toBe(false);
  });

  test("a list that nothing adds, and that cannot start by itself", () => {
    const files = { ...SOURCES, "CMakeLists.txt": `${START}add_executable(app a.c)` };
    const [, stray] = systemsOf({ ...files, "lib/CMakeLists.txt": "add_library(stray x.c)" });
    expect(listed(stray)).toEqual({ "lib/x.c": "maybe" });
  });
});

describe.skipIf(!has("cmake", "make", "cc"))("CMake itself agrees", () => {
  function compare(files) {
    const real = inFolder(files, (root) => {
      execFileSync("cmake", ["-S", ".", "-B", "out", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"], { cwd: root });
      return JSON.parse(readFileSync(join(root, "out/compile_commands.json"), "utf8")).map(({ file, command }) => {
        const all = (pattern) => [...command.matchAll(pattern)].map(([, found]) => found);
        return [
          ...all(/CMakeFiles\/(\w+)\.dir/g),
          relative(root, file),
          ...all(/ -(?:I|isystem )(\S+)/g).map((folder) => relative(root, resolve(folder))),
          ...all(/ -D(\w+)/g).sort(),
        ].join(" ");
      });
    });
    const model = systemOf(files).targets.flatMap(({ name, sources }) =>
      sources
        .filter(({ active }) => active === YES)
        .map(({ path, flags }) => [name, path, ...flags.includeDirs, ...[...flags.defines.keys()].sort()].join(" ")),
    );
    expect(model.sort()).toEqual(real.sort());
  }

  test("on every list", () => {
    const files = { "CMakeLists.txt": START + LISTS.map((_, index) => `add_subdirectory(p${index})\n`).join("") };
    LISTS.forEach(([, text], index) => {
      const own = { ...SOURCES, "CMakeLists.txt": text.replace(/\bapp\b/g, `app${index}`) };
      for (const [path, content] of Object.entries(own)) files[`p${index}/${path}`] = content;
    });
    compare(files);
  });

  test("on folders and macros", () => compare(LIBRARIES));
  test("on generator expressions", () => compare(EXPRESSIONS));
});
