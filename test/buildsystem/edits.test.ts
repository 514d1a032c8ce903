import { describe, expect, test } from "vitest";
import { editText } from "../../src/base/edits.js";
import { encode } from "../../src/base/encoding.js";
import { brief, changed, fixed, reviewFiles } from "../support/review.js";
import { CMAKE, MAKE, testBuilds } from "../support/compiler.js";
import { testBothSides } from "../support/scenario.js";
import { editorOf, empty, systemOf } from "../support/build-model.js";

const LINK = "app: $(OBJS)\n\t$(CC) -o $@ $^\n";

/** The build file after an edit, or `undefined` when none is offered. */
function edited(path, text, edit) {
  const files = { ...empty("src/a.c src/b.c src/c.c"), [path]: text };
  const system = systemOf(files);
  const edits = edit(editorOf(files), (source) => system.listings.find((one) => one.source === source), system);
  return edits && editText(text, edits);
}

/** A build file with two sources, and the same with three. */
const LISTS = [
  ["CMakeLists.txt", "add_executable(app src/a.c src/b.c)\n", "add_executable(app src/a.c src/b.c src/c.c)\n"],
  [
    "CMakeLists.txt",
    'set(D src)\nadd_library(l\n  "${D}/a.c"\n  "${D}/b.c"\n)\n',
    'set(D src)\nadd_library(l\n  "${D}/a.c"\n  "${D}/b.c"\n  "${D}/c.c"\n)\n',
  ],
  ["Makefile", `OBJS = src/a.o \\\n\tsrc/b.o\n${LINK}`, `OBJS = src/a.o \\\n\tsrc/b.o \\\n\tsrc/c.o\n${LINK}`],
  [
    "Makefile",
    "app: src/a.c src/b.c\n\tcc src/a.c src/b.c -o app\n",
    "app: src/a.c src/b.c src/c.c\n\tcc src/a.c src/b.c src/c.c -o app\n",
  ],
  ["src/meson.build", "library('l', ['a.c', 'b.c'])\n", "library('l', ['a.c', 'b.c', 'c.c'])\n"],
  [
    "src/BUILD",
    'cc_library(srcs = [\n    "a.c",\n    "b.c",\n])\n',
    'cc_library(srcs = [\n    "a.c",\n    "b.c",\n    "c.c",\n])\n',
  ],
  ["src/Makefile.am", "l_SOURCES = a.c b.c\n", "l_SOURCES = a.c b.c c.c\n"],
  ["src/Kbuild", "obj-y += a.o b.o\n", "obj-y += a.o b.o c.o\n"],
  ["app.pro", "SOURCES += src/a.c \\\n  src/b.c\n", "SOURCES += src/a.c \\\n  src/b.c \\\n  src/c.c\n"],
  [
    "app.vcxproj",
    '  <ClCompile Include="src\\b.c" />\n',
    '  <ClCompile Include="src\\b.c" />\n  <ClCompile Include="src\\c.c" />\n',
  ],
];

describe.each([
  ["LF", (text) => text],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
])("with %s", (_, saved) => {
  test.each(LISTS)("%s gains and loses a source in its own layout (%#)", (path, two, three) => {
    expect(edited(path, saved(two), (editor, find) => editor.addSource("src/c.c", find("src/b.c")))).toBe(saved(three));
    expect(edited(path, saved(three), (editor, find) => editor.removeSource(find("src/c.c")))).toBe(saved(two));
  });
});

test("a renamed source keeps the list's spelling", () => {
  const rename = (editor, find) => editor.renameSource(find("src/old.c"), "src/c.c");
  expect(edited("Makefile", `OBJS = src/old.o\n${LINK}`, rename)).toBe(`OBJS = src/c.o\n${LINK}`);
});

test.each([
  ["a glob", "file(GLOB S src/[ab].c)\nadd_executable(app ${S})", "src/c.c"],
  ["a name that would be code", "add_executable(app src/b.c)", "src/${c}.c"],
])("no edit is offered for %s", (_, text, source) => {
  expect(edited("CMakeLists.txt", text, (editor, find) => editor.addSource(source, find("src/b.c")))).toBeUndefined();
});

test("a target's only source is not removed", () => {
  const remove = (editor, find) => editor.removeSource(find("src/a.c"));
  expect(edited("CMakeLists.txt", "add_executable(app src/a.c)", remove)).toBeUndefined();
});

test.each([
  [
    "CMakeLists.txt",
    "add_executable(app src/a.c)\n",
    "add_executable(app src/a.c)\ntarget_link_libraries(app PRIVATE m)\n",
  ],
  [
    "CMakeLists.txt",
    "add_executable(app src/a.c)\ntarget_link_libraries(app z)\n",
    "add_executable(app src/a.c)\ntarget_link_libraries(app z m)\n",
  ],
  ["Makefile", "app: src/a.o\n\tcc -o $@ $^\n\tstrip $@\n", "app: src/a.o\n\tcc -o $@ $^ -lm\n\tstrip $@\n"],
])("%s gains a library (%#)", (path, before, after) => {
  expect(edited(path, before, (editor, _, system) => editor.addLibrary(system, system.targets[0], "m"))).toBe(after);
});

test("an early library moves behind the objects", () => {
  const text = (inputs) => `app: src/a.o libb.a\n\tcc -o $@ ${inputs}\nlibb.a: src/b.o\n\tar rcs $@ $^\n`;
  const move = (editor, _, system) => {
    const target = system.targets.find(({ name }) => name === "app");
    return editor.moveLinkLast(system, target, target.links[0]);
  };
  expect(edited("Makefile", text("libb.a src/a.o"), move)).toBe(text("src/a.o libb.a"));
});

const PROGRAM = { "main.c": "int main(void) { return 0; }\n" };
const UNLISTED_SOURCE = {
  "more.h": "#pragma once\nint more(void);\n",
  "more.c": '#include "more.h"\nint more(void) { return 0; }\n',
  "main.c": '#include "more.h"\nint main(void) { return more(); }\n',
};

/** Each build file's text, without or with the new source, and the command that builds it. */
const BUILD_FILES = [
  ["CMakeLists.txt", (more) => `add_executable(app\n  main.c${more && "\n  more.c"}\n) # café\n`, CMAKE],
  ["Makefile", (more) => `OBJS = \\\n  main.o${more && " \\\n  more.o"}\n${LINK}# café\n`, MAKE],
];

describe.each([
  ["a byte order mark", "utf8", true],
  ["UTF-16", "utf16le", true],
  ["big-endian UTF-16", "utf16be", true],
  ["a legacy code page", "latin1", false],
])("saved with %s and CRLF", (_, encoding, bom) => {
  const saved = (text) => encode({ text: text.replaceAll("\n", "\r\n"), encoding, bom });

  test.each(BUILD_FILES)("%s is read, and its fix keeps how it was saved", async (path, text) => {
    const base = { ...PROGRAM, [path]: saved(text("")) };
    const head = changed(base, UNLISTED_SOURCE);
    const result = await reviewFiles(base, head);
    expect(brief(result)).toEqual(["error source-not-built more.c:2"]);
    expect(fixed(head, result.findings)[path]).toEqual(saved(text("more")));
  });
});

// Neither CMake nor Make reads UTF-16, so they are given the same text as UTF-8.
describe.concurrent.each(BUILD_FILES)("a source that %s does not list", (path, text, build) => {
  const base = { ...PROGRAM, [path]: text("") };
  testBothSides({ base, change: UNLISTED_SOURCE, build, fails: /undefined reference to `more'/ });
  testBuilds("the fixed head builds", { ...UNLISTED_SOURCE, [path]: text("more") }, build);
});
