import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scan } from "../../src/syntax/directives.js";
import { readCases } from "../support/case-file.js";
import { brief, fixed, reviewFiles } from "../support/review.js";

const SOURCE = /\.(c|cc|cpp|cxx)$/;
const CODE = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx)$/;
const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 11, numRuns });

/** Trees full of faults: the acceptance cases. */
const CASES = readCases().filter(([, { exit }]) => exit !== 2);
const HEADS = new Map(CASES.map(([name, { files }]) => [name, files("head")]));
const anyCase = fc.constantFrom(...HEADS.keys());

function rewritten(files, change) {
  const isPlain = (path, content) => CODE.test(path) && !content.symlink && !/[^\n -~]/.test(content.toString());
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [path, isPlain(path, content) ? change(`${content}`) : content]),
  );
}

const LAYOUTS = {
  banner: (text) => `/* A banner\n   of two lines. */\n\n${text}`,
  indented: (text) => text.replace(/^(?=[^\n])/gm, "\t"),
  flush: (text) => text.replace(/^ +/gm, ""),
  "blank lines": (text) => text.replace(/;\n/g, ";\n\n"),
  "spaced directives": (text) => text.replace(/^#(?=\w)/gm, "#  "),
  "braces on their own lines": (text) => text.replace(/^([^#/\n]*\)) \{$/gm, "$1\n{"),
  crlf: (text) => text.replaceAll("\n", "\r\n"),
};

describe("old faults stay silent", () => {
  test("in a tree against itself", async () => {
    for (const [name, files] of HEADS) expect(brief(await reviewFiles(files, files)), name).toEqual([]);
  });

  test("when the code is laid out anew", async () => {
    const layouts = fc.shuffledSubarray(Object.keys(LAYOUTS), { minLength: 1, maxLength: 3 });
    await check(200, anyCase, layouts, async (name, chosen) => {
      const head = rewritten(HEADS.get(name), (text) => chosen.reduce((laid, each) => LAYOUTS[each](laid), text));
      expect(brief(await reviewFiles(HEADS.get(name), head))).toEqual([]);
    });
  });

  test("when the whole project moves to a folder", async () => {
    const movable = anyCase.filter((name) => !Object.keys(HEADS.get(name)).some((path) => path.startsWith(".")));
    await check(100, movable, async (name) => {
      const head = Object.fromEntries(Object.entries(HEADS.get(name)).map(([path, file]) => [`mill/${path}`, file]));
      expect(brief(await reviewFiles(HEADS.get(name), head))).toEqual([]);
    });
  });

  test("when a source that no other file names is renamed", async () => {
    const renamable = [...HEADS].flatMap(([name, files]) => {
      const isNamed = (path) =>
        Object.values(files).some((content) => new RegExp(`${/(\w+)\.\w+$/.exec(path)[1]}\\.[co]`).test(`${content}`));
      const isBare = Object.keys(files).every((path) => CODE.test(path));
      return Object.keys(files).flatMap((path) =>
        isBare && SOURCE.test(path) && !isNamed(path) ? [[name, path]] : [],
      );
    });
    await check(100, fc.constantFrom(...renamable), async ([name, path]) => {
      const { [path]: moved, ...rest } = HEADS.get(name);
      const head = { ...rest, [path.replace(/[^/]+$/, "new_$&")]: moved };
      expect(brief(await reviewFiles(HEADS.get(name), head))).toEqual([]);
    });
  });
});

test.each(CASES.filter(([, { fix }]) => fix))("fixing %s twice changes nothing", async (_, { files, fix }) => {
  const pass = async (head) =>
    fixed(head, (await reviewFiles(files("base"), head)).findings, { unsafe: fix === "unsafe" });
  const first = await pass(files("head"));
  expect(first).not.toEqual(files("head"));
  expect(await pass(first)).toEqual(first);
});

describe("no bytes crash or hang", () => {
  const TOKENS = `# #if #ifdef #ifndef #elif #else #endif #define #undef #include #pragma once defined "a.h" <a.h> A B( ## ...
    /* */ // " ' R"x( )x" \\ ( ) { } [ ] < > ; , : :: = * & ~ 0 1'0 int struct class enum union template typename using
    namespace typedef extern "C" static inline operator friend auto decltype __attribute__ main f x`;
  const tokens = fc
    .array(fc.constantFrom(...TOKENS.split(/\s+/), "\n", "\n", "\n", "\r\n", "\0"), { maxLength: 60, size: "max" })
    .map((all) => Buffer.from(all.join(" ")));
  const content = fc.oneof(tokens, fc.uint8Array({ maxLength: 300, size: "max" }));

  function expectPlacesIn(files, { findings }) {
    for (const { path, line } of findings.filter(({ side }) => side === "head")) {
      expect(line).toBeGreaterThanOrEqual(1);
      expect(line).toBeLessThanOrEqual(`${Buffer.from(files[path])}`.split("\n").length);
    }
  }

  test("the scanner", async () => {
    await check(2000, content, async (bytes) => {
      const { directives, lines } = scan(bytes);
      const places = [...directives.flatMap(({ line, endLine }) => [line, endLine]), lines + 1];
      expect(places).toEqual(places.toSorted((a, b) => a - b));
    });
  });

  test("a review of noise", async () => {
    await check(200, content, content, content, async (before, header, source) => {
      const user = Buffer.concat([Buffer.from('#include "a.h"\n'), source]);
      const head = { "a.h": header, "a.c": user, "b.cpp": user };
      expectPlacesIn(head, await reviewFiles({ ...head, "a.h": before }, head));
    });
  });

  test("a review of real code with a piece cut out or put in", async () => {
    await check(300, anyCase, fc.nat(), fc.nat(30), content, async (name, place, cut, noise) => {
      const head = rewritten(HEADS.get(name), (text) => {
        const start = place % (text.length + 1);
        return text.slice(0, start) + `${Buffer.from(noise)}`.slice(0, cut % 8) + text.slice(start + cut);
      });
      expectPlacesIn(head, await reviewFiles(HEADS.get(name), head));
    });
  });
});
