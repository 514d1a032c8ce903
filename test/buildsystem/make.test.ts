import { describe, expect, test } from "vitest";
import { runOn } from "../support/compiler.js";
import { has } from "../support/programs.js";
import { empty, flagsOf, linked, listed, programs, systemOf, systemsOf, targetOf } from "../support/build-model.js";

const SOURCES = empty("a.c b.c c.c main.c lib/x.c lib/y.c inc/api.h");
const LINK = "\napp: $(OBJS)\n\t$(CC) -o $@ $^\n";
const read = (text, files = {}, settings = {}) => systemOf({ ...SOURCES, Makefile: text, ...files }, settings);

/** Each is a makefile, and the sources that `app` then has. */
const LISTS = [
  ["built-in rules", "main: a.o\napp: main.o b.o\n\tcc $^ -o app\n.DEFAULT_GOAL := app\n", "b.c main.c"],
  ["continuations and comments", `OBJS = a.o \\\n\tb.o # c.o${LINK}`, "a.c b.c"],
  ["a substitution reference", `SRCS := a.c b.c\nOBJS = $(SRCS:.c=.o)${LINK}`, "a.c b.c"],
  ["late and early expansion", `N = a\nL = $(N).o\nE := $(N).o\nN = b\nN ?= c\nOBJS = $(L) $(E)${LINK}`, "a.c b.c"],
  [
    "a wildcard with a filter",
    `OBJS = $(patsubst %.c,%.o,$(filter-out b.c main.c,$(wildcard *.c lib/x*.c)))${LINK}`,
    "a.c c.c lib/x.c",
  ],
  ["functions on names", `OBJS = $(addprefix lib/,$(addsuffix .o,$(basename x.h y.h)))${LINK}`, "lib/x.c lib/y.c"],
  [
    "conditionals",
    `MODE ?= fast\nifeq ($(MODE),slow)\nOBJS += a.o\nelse ifdef MODE\nOBJS += b.o\nelse\nOBJS += c.o\nendif${LINK}`,
    "b.c",
  ],
  [
    "a pattern rule into another folder",
    `OBJS = out/x.o out/y.o${LINK}out/%.o: lib/%.c | out\n\t$(CC) -c $< -o $@\nout:\n\tmkdir -p $@\n`,
    "lib/x.c lib/y.c",
  ],
  ["a static pattern rule", `OBJS = x.o${LINK}$(OBJS): %.o: lib/%.c\n\t$(CC) -c -o $@ $<\n`, "lib/x.c"],
  ["a suffix rule and a search path", `VPATH = lib\nOBJS = a.o y.o${LINK}.c.o:\n\t$(CC) -c $<\n`, "a.c lib/y.c"],
  ["one command", "app:\n\t@echo building; gcc -o app a.c lib/*.c\n", "a.c lib/x.c lib/y.c"],
  [
    "a template",
    "define tool\n$(1): $(2:=.o)\n\t$$(CC) -o $$@ $$^\nendef\n$(foreach n,app,$(eval $(call tool,$(n),a b)))\n",
    "a.c b.c",
  ],
  ["find", `OBJS = $(subst .c,.o,$(shell find lib -name '*.c'))${LINK}`, "lib/x.c lib/y.c"],
  ["an included fragment", `include lib/list.mk\n-include $(OBJS:.o=.d)${LINK}`, "lib/y.c"],
];
const FRAGMENT = { "lib/list.mk": "OBJS += lib/y.o\n" };

describe("sources", () => {
  test.each(LISTS)("%s", (_, text, sources) => {
    expect(programs(read(text, FRAGMENT)).app).toBe(`executable ${sources}`);
  });

  test.skipIf(!has("make"))("Make itself compiles the same", () => {
    for (const [name, Makefile, sources] of LISTS) {
      const { stdout } = runOn({ ...SOURCES, ...FRAGMENT, Makefile }, 'set -- $(make -n); printf "%s\\n" "$@"');
      const compiled = stdout.split("\n").filter((word) => word.endsWith(".c"));
      expect(compiled.sort().join(" "), name).toBe(sources);
    }
  });

  test("another platform's branch is off, and a variable from the configuration turns one on", () => {
    const text = `OBJS = main.o\nifeq ($(shell uname -s),Darwin)\nOBJS += a.o\nendif\nifdef EXTRA\nOBJS += b.o\nendif${LINK}`;
    expect(listed(read(text))).toEqual({ "main.c": "yes", "a.c": "no", "b.c": "no" });
    expect(listed(read(text, {}, { options: { EXTRA: true } }))["b.c"]).toBe("yes");
  });

  test("a goal other than the default may be built", () => {
    expect(listed(read("app: a.o\n\tcc -o $@ $^\ncheck: b.o\n\tcc -o $@ $^\n"))).toEqual({
      "a.c": "yes",
      "b.c": "maybe",
    });
  });

  test("a second way into a makefile does not list its other goals again", () => {
    const [outer, second] = systemsOf({
      ...SOURCES,
      Makefile: "all:\n\t$(MAKE) -C lib\n",
      "lib/Makefile": "x: x.c\ny: y.c\n",
      "tools/Makefile": "all:\n\t$(MAKE) -C ../lib x\n",
    });
    expect([outer, second].map(listed)).toEqual([{ "lib/x.c": "yes", "lib/y.c": "maybe" }, { "lib/x.c": "yes" }]);
  });

  test("an object whose source is gone is listed at its word", () => {
    expect(read(`OBJS = a.o gone.o${LINK}`).listings).toMatchObject([
      { source: "a.c" },
      { source: "gone.c", by: "name", at: { line: 1, column: 12, endColumn: 18 } },
    ]);
  });
});

describe("flags and links", () => {
  test("folders, macros and forced includes, with a target's own variables", () => {
    const system = read(`CPPFLAGS = -I inc -DLEVEL=2 -include api.h\nOBJS = a.o b.o${LINK}b.o: CPPFLAGS += -ULEVEL\n`);
    expect(flagsOf(system, "a.c")).toMatchObject({ includeDirs: ["inc"], forcedIncludes: ["inc/api.h"] });
    expect(["a.c", "b.c"].map((path) => flagsOf(system, path).defines.get("LEVEL"))).toEqual(["2", false]);
  });

  test("a C++ compiler makes a .c file C++", () => {
    expect(flagsOf(read("app: a.c\n\tg++ $< -o $@\n"), "a.c").language).toBe("c++");
  });

  test("a library that another folder's makefile builds", () => {
    const system = read("export CFLAGS = -DOUTER\napp: main.o\n\t$(MAKE) -C lib\n\t$(CC) $^ -Llib -lcore -lm -o $@\n", {
      "lib/Makefile": "CFLAGS += -I../inc\nlibcore.a: x.o y.o\n\t$(AR) rcs $@ $^\n",
    });
    expect(programs(system)).toEqual({ app: "executable main.c", "lib/libcore.a": "static lib/x.c lib/y.c" });
    expect(linked(targetOf(system, "app"))).toEqual({ "lib/libcore.a": "yes", m: "yes" });
    expect(flagsOf(system, "lib/x.c")).toMatchObject({ includeDirs: ["inc"], defines: new Map([["OUTER", "1"]]) });
  });

  test("a static library before the objects is early", () => {
    const system = read("app: main.o libc1.a\n\tcc libc1.a main.o -o $@\nlibc1.a: a.o\n\tar rcs $@ $^\n");
    expect(targetOf(system, "app").links).toMatchObject([{ name: "libc1.a", early: true }]);
  });

  test("shared libraries, plugins and forgiving flags", () => {
    const system = read(
      "all: libone.so two.so\nlibone.so: a.o\n\tcc -shared -Wl,--gc-sections $^ -o $@\ntwo.so: b.o\n\tcc -shared $^ -o $@\n",
    );
    expect(programs(system)).toEqual({ "libone.so": "shared a.c", "two.so": "module b.c" });
    expect(targetOf(system, "libone.so").forgives.unusedCode).toBe(true);
  });

  test("a cross compiler names the platform", () => {
    expect(read(`CC = arm-none-eabi-gcc\nOBJS = a.o${LINK}`).platform).toBe("embedded");
  });
});

describe("what cannot be followed is unknown", () => {
  test("a script's output", () => {
    const system = read(`CFLAGS = $(shell ./flags)\nOBJS = a.o $(shell ./objects)${LINK}`);
    expect(targetOf(system, "app").sourcesComplete).toBe(false);
    expect(flagsOf(system, "a.c")).toMatchObject({ complete: false, includeDirsComplete: false });
    expect(system.unreadDirs).toEqual([""]);
  });

  test("an installed library's flags, which name no folder of the project", () => {
    const system = read(`CFLAGS = $(shell pkg-config --cflags zlib)\nOBJS = a.o${LINK}`);
    expect(flagsOf(system, "a.c").includeDirsComplete).toBe(true);
  });

  test("a file that a configure script writes", () => {
    const system = read(`include config.mk\nOBJS = a.o\nifdef FAST\nOBJS += b.o\nendif${LINK}`);
    expect(listed(system)).toEqual({ "a.c": "yes", "b.c": "maybe" });
    expect(system.skipped[0].reason).toContain("config.mk");
  });

  test("a generated source is not a stale entry", () => {
    const system = read(`OBJS = a.o table.o${LINK}table.c: table.txt\n\t./generate > $@\n`, empty("table.txt"));
    expect(listed(system)).toEqual({ "a.c": "yes" });
    expect(targetOf(system, "app").sourcesComplete).toBe(false);
  });

  test("another dialect", () => {
    expect(read(".include <bsd.prog.mk>\n")).toMatchObject({ targets: [], unreadDirs: [""] });
  });
});
