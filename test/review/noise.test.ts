import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, noise } from "../support/arbitraries.js";
import { anyCase, HEADS, rewritten } from "../support/faulty-trees.js";
import { reviewFiles } from "../support/review.js";

function expectPlacesIn(files, { findings }) {
  for (const { path, line } of findings.filter(({ side }) => side === "head")) {
    expect(line).toBeGreaterThanOrEqual(1);
    expect(line).toBeLessThanOrEqual(`${Buffer.from(files[path])}`.split("\n").length);
  }
}

describe("no bytes crash or hang", () => {
  test("a review of noise", async () => {
    await check(200, noise, noise, noise, async (before, header, source) => {
      const user = Buffer.concat([Buffer.from('#include "a.h"\n'), source]);
      const head = { "a.h": header, "a.c": user, "b.cpp": user };
      expectPlacesIn(head, await reviewFiles({ ...head, "a.h": before }, head));
    });
  });

  test("a review of real code with a piece cut out or put in", async () => {
    await check(300, anyCase, fc.nat(), fc.nat(30), noise, async (name, place, cut, inserted) => {
      const head = rewritten(HEADS.get(name), (text) => {
        const start = place % (text.length + 1);
        return text.slice(0, start) + `${Buffer.from(inserted)}`.slice(0, cut % 8) + text.slice(start + cut);
      });
      expectPlacesIn(head, await reviewFiles(HEADS.get(name), head));
    });
  });
});
