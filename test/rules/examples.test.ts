import { describe, expect, test } from "vitest";
import { RULES } from "../../src/rules/all-rules.js";
import { canBuild, CMAKE, expectToBuild, expectToFail, GCC, hasGcc12, MAKE } from "../support/compiler.js";
import { brief, changed, fixed, reviewChange, reviewFiles } from "../support/review.js";

const ofRule = ({ findings }, id) => findings.filter(({ rule }) => rule === id);

describe.each(RULES.map((rule) => [rule.id, rule]))("%s", (id, { severity, docs: { bad, good, fix } }) => {
  const base = bad.base ?? {};

  test("reports its bad example, as severely as it says", async () => {
    const found = ofRule(await reviewChange(base, bad.change), id);
    expect(found).not.toEqual([]);
    // A configuration may raise it.
    if (".headerbot.yml" in changed(base, bad.change)) return;
    for (const finding of found) expect(severity.split(" / ")).toContain(finding.severity);
  });

  test("its good example gets no finding", async () => {
    expect(brief(await reviewChange(good.base ?? {}, good.change))).toEqual([]);
  });

  test(fix ? "its fix removes the finding and brings no error" : "it offers no fix", async () => {
    const head = changed(base, bad.change);
    const found = ofRule(await reviewFiles(base, head), id);
    expect(found.some((finding) => finding.fix)).toBe(fix !== undefined);
    if (!fix) return;
    const { findings } = await reviewFiles(base, fixed(head, found, { unsafe: true }));
    expect(brief({ findings: findings.filter((each) => each.rule === id || each.severity === "error") })).toEqual([]);
  });
});

/** An example's own build, or else one program of all its sources. With no `main`, nothing is linked. */
function commandFor(files) {
  if ("CMakeLists.txt" in files) return `CFLAGS=-Werror=implicit-function-declaration ${CMAKE}`;
  if ("Makefile" in files) return `${MAKE} CC="${GCC}"`;
  const paths = Object.keys(files);
  const sources = paths.filter((path) => /\.(c|cpp)$/.test(path));
  if (sources.length === 0) {
    const headers = paths.filter((path) => path.endsWith(".h"));
    return `g++ -fsyntax-only -x c++-header ${headers.join(" ")}`;
  }
  if (!sources.some((path) => files[path].includes("int main("))) return `${GCC} -fsyntax-only ${sources.join(" ")}`;
  return `${GCC} -c ${sources.join(" ")} && ${sources.every((path) => path.endsWith(".c")) ? "gcc" : "g++"} *.o -o app`;
}

const expectExampleToBuild = (files) => expectToBuild(files, commandFor(files));

/** These rules only warn of a link that fails with glibc, because other C libraries hold the symbol themselves. */
const WARN_OF_A_FAILURE = ["missing-library"];

// An example may depend on which standard headers include which.
describe.skipIf(!canBuild || !hasGcc12).concurrent("GCC 12", () => {
  describe.each(RULES.map((rule) => [rule.id, rule]))("%s", (id, { docs: { bad, good, fix } }) => {
    const base = bad.base ?? {};
    const head = changed(base, bad.change);

    const bases = [bad.base, good.base].filter((files) => Object.keys(files ?? {}).some((path) => path[0] !== "."));
    if (bases.length > 0) {
      test("builds the base of its examples", async () => {
        for (const files of bases) await expectExampleToBuild(files);
      });
    }

    test("refuses its bad example if that gets an error, and builds it otherwise", async () => {
      const { findings } = await reviewFiles(base, head);
      const isBroken = findings.some(({ severity }) => severity === "error") || WARN_OF_A_FAILURE.includes(id);
      await (isBroken ? expectToFail : expectToBuild)(head, commandFor(head));
    });

    test("builds its good example", () => expectExampleToBuild(changed(good.base, good.change)));

    if (!fix) return;
    test("builds its bad example after the fix", async () => {
      await expectExampleToBuild(fixed(head, ofRule(await reviewFiles(base, head), id), { unsafe: true }));
    });
  });
});
