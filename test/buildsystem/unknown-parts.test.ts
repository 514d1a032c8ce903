import { describe, expect, test } from "vitest";
import { empty, flagsOf, listed, systemOf, systemsOf, targetOf } from "../support/build-model.js";
import { changed, reviewChange, reviewFiles } from "../support/review.js";

const START = "cmake_minimum_required(VERSION 3.20)\nproject(mill C)\n";
const APP = "add_executable(app main.c wheel.c)\n";
const SOURCES = {
  "main.c": "int wheel(void);\nint main(void) { return wheel(); }\n",
  "wheel.c": "int wheel(void) { return 0; }\n",
};
const SAIL = {
  "sail.h": "#pragma once\nint sail(void);\n",
  "sail.c": '#include "sail.h"\nint sail(void) { return 0; }\n',
  "main.c": '#include "sail.h"\nint wheel(void);\nint main(void) { return wheel() + sail(); }\n',
};
const cmake = (text) => ({ "CMakeLists.txt": START + text });
const make = (text) => ({ Makefile: `OBJS = main.o wheel.o\napp: $(OBJS)\n\tcc -o $@ $(OBJS)\n${text}\n` });
const said = ({ findings }) =>
  findings.flatMap(({ severity, rule }) => (severity === "notice" ? [] : `${severity} ${rule}`));

describe("a source that is not listed, beside a part that is not understood, gets a warning", () => {
  test.each([
    ["a package's command on the target", cmake(`${APP}kit_sign(TARGETS app)`), "line 4 calls kit_sign()"],
    [
      "a list from a package's command",
      cmake(`kit_embed(MORE a.png)\n${APP}target_sources(app PRIVATE \${MORE})`),
      "line 3 calls kit_embed()",
    ],
    [
      "a list from a script",
      cmake(`execute_process(COMMAND ./more OUTPUT_VARIABLE MORE)\n${APP}target_sources(app PRIVATE \${MORE})`),
      "line 5 gives app sources",
    ],
    [
      "a generated file included later",
      cmake(`${APP}include(\${CMAKE_BINARY_DIR}/more.cmake)`),
      "line 4 includes more.cmake",
    ],
    [
      "a generated file included earlier",
      cmake(`include(\${CMAKE_BINARY_DIR}/more.cmake)\n${APP}`),
      "line 3 includes more.cmake",
    ],
    ["evaluated code", cmake(`${APP}cmake_language(EVAL CODE "$ENV{MORE}")`), "line 4 evaluates"],
    [
      "a file that is not CMake",
      { ...cmake(`${APP}include(more.cmake)`), "more.cmake": "\n@MORE@\n" },
      "not CMake (line 2)",
    ],
    ["a missing makefile", make("include more.mk"), "line 4 includes more.mk"],
    ["a makefile that a rule writes", make("-include more.mk\nmore.mk:\n\t./more > $@"), "line 4 includes more.mk"],
    ["Make's eval of a script's output", make("$(eval $(shell ./more))"), "line 4 evaluates"],
  ])("%s", async (_, build, reason) => {
    const review = await reviewChange({ ...SOURCES, ...build }, SAIL);
    expect(said(review)).toEqual(["warning source-not-built"]);
    expect(review.skipped).toMatchObject([{ reason: expect.stringContaining(reason) }]);
  });

  test("when it was dropped from the target", async () => {
    const build = (more) => cmake(`add_executable(app main.c wheel.c ${more})\nkit_sign(app)`);
    const review = await reviewChange({ ...SOURCES, ...SAIL, ...build("sail.c") }, build(""));
    expect(said(review)).toEqual(["warning source-not-built"]);
  });

  test("a command that Meson runs", async () => {
    const build = "project('mill', 'c')\nv = run_command('git', 'describe')\nexecutable('app', 'main.c', 'wheel.c')\n";
    expect(said(await reviewChange({ ...SOURCES, "meson.build": build }, SAIL))).toEqual(["warning source-not-built"]);
  });
});

test("a function that nothing defines is no error where an outside command may generate it", async () => {
  const change = { "sail.h": SAIL["sail.h"], "main.c": SAIL["main.c"] };
  const review = await reviewChange({ ...SOURCES, ...cmake(`${APP}kit_generate(app)`) }, change);
  expect(said(review)).not.toContain("error undefined-symbol");
});

describe("what adds no source leaves the error, and is not listed", () => {
  test.each([
    [
      "Qt's forms and translations",
      `qt5_wrap_ui(MORE a.ui)\nqt6_add_translation(MORE a.ts)\n${APP}target_sources(app PRIVATE \${MORE})`,
    ],
    ["a branch that is off", `option(SCAN "" OFF)\nif(SCAN)\nkit_scan(\${CMAKE_SOURCE_DIR})\nendif()\n${APP}`],
    [
      "a folder of unknown name, where all were read",
      `execute_process(COMMAND ./d OUTPUT_VARIABLE D)\nadd_subdirectory(\${D})\n${APP}`,
    ],
  ])("%s", async (_, text) => {
    const review = await reviewChange({ ...SOURCES, ...cmake(text) }, SAIL);
    expect(said(review)).toEqual(["error source-not-built"]);
    expect(review.skipped).toEqual([]);
  });
});

describe("a source that the unknown part probably compiles is not reported", () => {
  const script = `execute_process(COMMAND ./more OUTPUT_VARIABLE MORE)\n${APP}target_sources(app PRIVATE \${MORE})`;

  test("when it already compiles a sibling", async () => {
    const base = { ...SOURCES, ...cmake(script), "stone.c": "int stone;\n" };
    expect(said(await reviewChange(base, SAIL))).toEqual([]);
  });

  test("when the change gives its name to an outside command", async () => {
    const change = { ...SAIL, ...cmake(`${APP}kit_parts(app sail)`) };
    expect(said(await reviewChange({ ...SOURCES, ...cmake(`${APP}kit_parts(app)`) }, change))).toEqual([]);
  });

  test("when an example gets it from the installed library", async () => {
    const base = {
      ...cmake("add_library(mill lib/sail.c)"),
      "sail.h": SAIL["sail.h"],
      "lib/sail.c": '#include "../sail.h"\nint sail(void) { return 0; }\n',
      "demo/CMakeLists.txt": `${START}find_package(Kit REQUIRED)\nadd_executable(demo demo.c)\ntarget_link_libraries(demo Kit::all)`,
      "demo/demo.c": "int main(void) { return 0; }\n",
    };
    const change = { "demo/demo.c": '#include "../sail.h"\nint main(void) { return sail(); }\n' };
    expect(said(await reviewChange(base, change))).toEqual([]);
  });
});

describe("a build file is listed where it bears on the review", () => {
  const base = {
    ...SOURCES,
    ...cmake(`${APP}add_subdirectory(tool)`),
    "tool/CMakeLists.txt": "add_executable(tool tool.c)\nkit_sign(tool)\nkit_pack(tool)\n",
    "tool/tool.h": "#pragma once\n",
    "tool/tool.c": '#include "tool.h"\nint main(void) { return 0; }\n',
  };
  const touching = (path) => changed(base, { [path]: `${base[path]}\n// More.\n` });

  test("once, for a header of the target", async () => {
    expect((await reviewFiles(base, touching("tool/tool.h"))).skipped).toEqual([
      {
        path: "tool/CMakeLists.txt",
        reason: "Read only in part: line 2 calls kit_sign(), which the repository does not define.",
      },
    ]);
  });

  test("and not for another target", async () => {
    expect((await reviewFiles(base, touching("wheel.c"))).skipped).toEqual([]);
  });
});

describe("the model", () => {
  const read = (files) => systemOf({ ...SOURCES, ...files });

  test.each([
    ["a long range", cmake("foreach(i RANGE 20000)\nendforeach()"), "line 3 loops more than"],
    ["a long loop", cmake("while(1)\nendwhile()"), "line 3 loops more than"],
    [
      "many sub-makes",
      { Makefile: `all:\n${[1, 2, 3, 4, 5].map((n) => `\t$(MAKE) -f in.mk N=${n}\n`).join("")}`, "in.mk": "all:\n" },
      "sets of variables",
    ],
    ["qmake's missing include", { "mill.pro": "SOURCES += main.c\ninclude(more.pri)\n" }, "line 2 includes more.pri"],
    ["Automake's missing include", { "Makefile.am": "include more.am\n" }, "line 1 includes more.am"],
  ])("records %s", (_, files, reason) => {
    expect(read(files).skipped[0].reason).toContain(reason);
  });

  test("takes a pattern that it cannot compile as undecided", () => {
    const system = read(cmake(`if("a" MATCHES "${"a?".repeat(3000)}")\n${APP}endif()`));
    expect(listed(system)["main.c"]).toBe("maybe");
  });

  test("follows a long chain of pattern rules", () => {
    const chain = [
      ["c", "p"],
      ["p", "q"],
      ["q", "r"],
      ["r", "t"],
    ].map(([to, from]) => `%.${to}: %.${from}\n\t./step $< $@\n`);
    const system = systemOf({ "gen.t": "", Makefile: `app: gen.o\n\tcc -o $@ $^\n${chain.join("")}` });
    expect(system.generated).toEqual([{ path: "gen.c" }]);
  });

  test("reads the branch of an option that a macro declares", () => {
    const text = "macro(setting name value)\nset(${name} ${value})\nendmacro()\nsetting(DEMO OFF)\nif(DEMO)\n";
    expect(listed(read(cmake(`${text}${APP}endif()`)))["main.c"]).toBe("no");
  });

  test("takes a subfolder that only calls project() for a part of the outer build", () => {
    const files = {
      ...SOURCES,
      ...cmake(APP),
      "demo/CMakeLists.txt": "project(demo)\nadd_executable(demo demo.c)",
      "demo/demo.c": "",
    };
    expect(targetOf(systemsOf(files)[1], "demo").linksComplete).toBe(false);
  });

  test("lets an SDK's set-up command add flags", () => {
    expect(flagsOf(read(cmake(`kit_basic_setup(TARGETS)\n${APP}`)), "main.c").complete).toBe(false);
  });

  const database = (command) =>
    read({
      ...empty("inc/a.h inc/b.h"),
      "compile_commands.json": JSON.stringify([{ directory: "/p", file: "main.c", command }]),
    });

  test("reads MSVC's options behind a launcher", () => {
    const system = database("C:/bin/ccache.exe cl /Iinc /FIa.h /std:c11 /c main.c");
    expect(system.platform).toBe("windows");
    expect(flagsOf(system, "main.c")).toMatchObject({
      includeDirs: ["inc"],
      forcedIncludes: ["inc/a.h"],
      standard: 2011,
    });
  });

  test("reads the files of -imacros first", () => {
    const system = database("cc --include=inc/a.h -imacros /p/inc/b.h -include-pch all.pch -c main.c");
    expect(flagsOf(system, "main.c").forcedIncludes).toEqual(["inc/b.h", "inc/a.h"]);
  });
});
