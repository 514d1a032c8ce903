import { describe, expect, test } from "vitest";
import { RULES } from "../../src/rules/index.js";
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
