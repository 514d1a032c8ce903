import { describe, expect, test } from "vitest";
import { C, testBuilds } from "./compiler.js";
import { reviewFiles } from "./review.js";

export const MAIN = "int main(void) { return 0; }\n";
export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** The change is to `main.c` alone. */
export const reviewMain = (files) => reviewFiles({ ...files, "main.c": MAIN }, files);

/** `filesOf` gives a project that nests something to a depth. */
export function testDepthLimit(subject, limit, filesOf) {
  describe(subject, () => {
    test("are read up to their limit, and past it `skipped` names it", async () => {
      expect((await reviewMain(filesOf(limit - 2))).skipped).toEqual([]);
      const { skipped, findings } = await reviewMain(filesOf(limit + 1));
      expect(skipped).toEqual([{ path: "main.c", reason: expect.stringContaining(`limit of ${limit}`) }]);
      expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
    });
    testBuilds("build past the limit", filesOf(limit + 1), `${C} -fmax-include-depth=1000`);
  });
}
