import { describe, expect, test } from "vitest";
import { empty, flagsOf, listed, systemOf, systemsOf } from "../support/build-model.js";

const SOURCES = empty("a.c b.c c.c src/x.c src/y.c");

test.each([
  [
    "meson",
    {
      "meson.build":
        "project('p', 'c')\nexecutable('app', 'a.c') # 'c.c'\nif tests\n  library('l', 'b.c')\nendif\nsubdir('src')",
      "src/meson.build": "parts = files('x.c')",
    },
    { "a.c": "yes", "b.c": "maybe", "src/x.c": "yes" },
  ],
  [
    "bazel",
    {
      BUILD: 'cc_binary(name = "app", srcs = ["a.c"] + select({"//:win": ["b.c"]}), textual_hdrs = ["c.c"])',
      "src/BUILD.bazel": 'cc_library(name = "l", srcs = glob(["*.c"], exclude = ["y.c"]))',
    },
    { "a.c": "yes", "b.c": "maybe", "src/x.c": "yes" },
  ],
  [
    "automake",
    {
      "Makefile.am":
        "SUBDIRS = src\nbin_PROGRAMS = app\nshared = a.c\napp_SOURCES = $(shared)\nif FAST\napp_SOURCES += \\\n  b.c\nendif\nEXTRA_DIST = c.c\n",
      "src/Makefile.am": "bin_PROGRAMS = x\n",
    },
    { "a.c": "yes", "b.c": "maybe", "src/x.c": "yes" },
  ],
  [
    "kbuild",
    { Kbuild: "obj-y += a.o src/\nobj-$(CONFIG_FAST) += b.o\n", "src/Makefile": "obj-m += both.o\nboth-y := x.o\n" },
    { "a.c": "yes", "b.c": "maybe", "src/x.c": "yes" },
  ],
  [
    "qmake",
    {
      "app.pro": "SOURCES += a.c\nwin32 {\n  SOURCES += b.c\n}\ninclude(src/parts.pri)\n",
      "src/parts.pri": "SOURCES += $$PWD/x.c\n",
    },
    { "a.c": "yes", "b.c": "no", "src/x.c": "yes" },
  ],
  [
    "msbuild",
    {
      "win/app.vcxproj": `<Project><ItemGroup>
        <ClCompile Include="..\\A.c" />
        <ClCompile Include="..\\b.c" Condition="'$(Fast)'=='1'" />
        <!-- <ClCompile Include="..\\c.c" /> -->
        <ClCompile Include="$(ProjectDir)..\\src\\x*.c" />
      </ItemGroup></Project>`,
    },
    { "a.c": "yes", "b.c": "maybe", "src/x.c": "yes" },
  ],
  [
    "platformio",
    { "platformio.ini": "[env:uno]\nplatform = atmelavr\n", "lib/led/led.c": "" },
    { "src/x.c": "yes", "src/y.c": "yes", "lib/led/led.c": "maybe" },
  ],
  [
    "arduino",
    empty("blink/blink.ino blink/led.cpp blink/src/pin.c blink/extras/tool.c"),
    { "blink/blink.ino": "yes", "blink/led.cpp": "yes", "blink/src/pin.c": "yes" },
  ],
])("%s: the sources that it names or picks up", (kind, files, sources) => {
  const systems = systemsOf({ ...SOURCES, ...files });
  expect(systems.map((system) => system.kind)).toEqual([kind]);
  expect(listed(systems[0])).toEqual(sources);
});

test.each([
  ["meson.build", "executable('app', run_command('./list').stdout().split())"],
  ["BUILD", '[cc_test(name = n, srcs = [n + ".c"]) for n in NAMES]'],
  ["Makefile.am", "bin_PROGRAMS = app\napp_SOURCES = @PARTS@\n"],
  ["Kbuild", "obj-y += $(addprefix src/,x.o)\n"],
  ["app.pro", "SOURCES += $$system(./list)\n"],
  ["app.vcxproj", '<ClCompile Include="@(Parts)" />'],
  ["SConstruct", "Program('app', Glob('*.c'))"],
  ["build.sh", "cc -o app *.c"],
])("%s: a list that cannot be followed leaves its folder unread", (path, text) => {
  expect(systemOf({ ...SOURCES, [path]: text }).unreadDirs).toEqual([""]);
});

test("Kbuild takes its options and its architecture from the configuration", () => {
  const files = {
    ...empty("a.c arch/arm/boot.c arch/x86/boot.c"),
    Kbuild: "obj-$(CONFIG_FAST) += a.o\n",
    "arch/arm/Makefile": "obj-y += boot.o\n",
    "arch/x86/Makefile": "obj-y += boot.o\n",
  };
  expect(listed(systemOf(files, { options: { CONFIG_FAST: "y", ARCH: "arm" } }))).toEqual({
    "a.c": "yes",
    "arch/arm/boot.c": "yes",
    "arch/x86/boot.c": "no",
  });
});

test("several build systems are each read on their own", () => {
  const systems = systemsOf({
    ...SOURCES,
    "CMakeLists.txt": "add_executable(app a.c b.c)",
    Makefile: "app: a.c\n\tcc $^ -o $@\n",
    "meson.build": "executable('app', 'b.c')",
  });
  expect(systems.map((system) => [system.kind, ...Object.keys(listed(system))].join(" "))).toEqual([
    "cmake a.c b.c",
    "make a.c",
    "meson b.c",
  ]);
});

describe("a compile database", () => {
  const read = (entries) => systemOf({ ...SOURCES, "compile_commands.json": JSON.stringify(entries) });

  test("is moved from the machine that wrote it to the repository", () => {
    const system = read([
      { directory: "/ci/mill/out", file: "../a.c", command: 'cc -I../src -I/opt/kit -DNAME="a b" -c ../a.c' },
      { directory: "/ci/mill", file: "/ci/mill/src/x.c", arguments: ["ccache", "g++", "-I", "/ci/mill", "src/x.c"] },
      { directory: "/ci/mill", file: "gone.c", command: "cc -c gone.c" },
    ]);
    expect(system.targets[0].sources.map(({ path }) => path)).toEqual(["a.c", "src/x.c"]);
    expect(flagsOf(system, "a.c")).toMatchObject({ includeDirs: ["src"], defines: new Map([["NAME", "a b"]]) });
    expect(flagsOf(system, "src/x.c")).toMatchObject({ includeDirs: [""], language: "c++" });
  });

  test("from Windows", () => {
    const system = read([{ directory: "C:\\mill", file: "C:\\mill\\a.c", command: "cl.exe /IC:\\mill\\src /DX a.c" }]);
    expect(system.platform).toBe("windows");
    expect(flagsOf(system, "a.c")).toMatchObject({ includeDirs: ["src"], defines: new Map([["X", "1"]]) });
  });

  test("that is no list is skipped", () => {
    expect(read({}).skipped).toMatchObject([
      { path: "compile_commands.json", reason: "Not read, because it is not a list of commands." },
    ]);
  });

  test("compile_flags.txt holds for the sources below it, down to the next one", () => {
    const systems = systemsOf({ ...SOURCES, "compile_flags.txt": "-I\nsrc\n", "src/compile_flags.txt": "-DIN\n" });
    expect(systems.map(({ targets }) => targets[0].sources.length)).toEqual([3, 2]);
    expect(flagsOf(systems[0], "a.c").includeDirs).toEqual(["src"]);
    expect(flagsOf(systems[1], "src/x.c").defines).toEqual(new Map([["IN", "1"]]));
  });
});
