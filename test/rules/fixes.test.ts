import { expect, test } from "vitest";
import { readCases } from "../support/case-file.js";
import { fixed, reviewFiles } from "../support/review.js";

const FIXABLE = readCases().filter(([, { exit, fix }]) => exit !== 2 && fix);

test.each(FIXABLE)("fixing %s twice changes nothing", async (_, { files, fix }) => {
  const pass = async (head) =>
    fixed(head, (await reviewFiles(files("base"), head)).findings, { unsafe: fix === "unsafe" });
  const first = await pass(files("head"));
  expect(first).not.toEqual(files("head"));
  expect(await pass(first)).toEqual(first);
});
