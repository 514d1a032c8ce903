// A small change that both headerbot and the compiler are asked about.
// `change` is laid over `base`, and `null` in it deletes a file. `build` is the shell command that builds either side.
import { describe, expect, test } from "vitest";
import { testBuilds, testFails } from "./compiler.js";
import { changed, reviewFiles } from "./review.js";

/**
 * `says` holds each error and warning as `severity rule`. The head builds, unless `fails` gives the compiler's or the
 * linker's message. An error needs one.
 */
export function testChange(title, { says = [], ...scenario }) {
  const { base = {}, change, fails } = scenario;
  if (!fails && says.some((each) => each.startsWith("error"))) throw new Error(`"${title}" lacks \`fails\``);
  describe.concurrent(title, () => {
    test("is reviewed as the compiler has it", async () => {
      const { findings } = await reviewFiles(base, changed(base, change));
      const said = findings
        .filter(({ severity }) => severity !== "notice")
        .map(({ severity, rule }) => `${severity} ${rule}`);
      expect(said).toEqual(says);
    });
    testBothSides(scenario);
  });
}

/**
 * Valid code that looks like a fault. No error or warning may be reported, but for warnings of the rules in `warns`.
 * The rules in `silent` give no notice either.
 */
export function testIdiom(title, { warns = [], silent = [], ...scenario }) {
  const { base = {}, change } = scenario;
  const isTolerated = ({ severity, rule }) =>
    severity === "notice" ? !silent.includes(rule) : severity === "warning" && warns.includes(rule);
  describe.concurrent(title, () => {
    test("is taken for valid code", async () => {
      const head = changed(base, change);
      // The second review is of the whole tree, with no base to excuse a misreading.
      for (const { findings, skipped } of [await reviewFiles(base, head), await reviewFiles(undefined, head)]) {
        expect(
          findings
            .filter((finding) => !isTolerated(finding))
            .map(({ severity, rule, path, message }) => `${severity} ${rule} ${path}: ${message}`),
        ).toEqual([]);
        expect(skipped).toEqual([]);
      }
    });
    testBothSides(scenario);
  });
}

/** The compiler's half alone. headerbot presumes that a base builds, so that is checked too. */
export function testBothSides({ base, change, build, external, fails }) {
  const head = changed(base, change);
  if (base) testBuilds("the base builds", base, build, { external });
  if (fails) testFails("the head fails to build", head, build, { external, diagnostic: fails });
  else testBuilds("the head builds", head, build, { external });
}
