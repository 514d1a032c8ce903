// A fault that the base has too is not reported.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check } from "../support/arbitraries.js";
import { anyCase, CODE, HEADS, rewritten } from "../support/faulty-trees.js";
import { brief, reviewFiles } from "../support/review.js";

const SOURCE = /\.(c|cc|cpp|cxx)$/;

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
