import { describe, expect, test } from "vitest";
import { formatProblem } from "../../src/config/load.js";
import { reaches } from "../../src/diagnose/finding.js";
import { readCases } from "../support/case-file.js";
import { fixed, reviewFiles } from "../support/review.js";

const cases = readCases();

function problemsOf(testCase, { findings }) {
  const meets = (finding, { severities, rules, path, text }) =>
    severities.includes(finding.severity) &&
    rules.includes(finding.rule) &&
    [finding, ...finding.related].some((place) => place.path === path && testCase.lineAt(place)?.includes(text));
  const isTolerated = ({ severity, rule }) =>
    severity === "notice"
      ? !testCase.forbidden.includes(rule)
      : testCase.allowed.includes(rule) && (severity === "warning" || !testCase.headBuilds);
  return [
    ...testCase.expected
      .filter((wanted) => !findings.some((finding) => meets(finding, wanted)))
      .map(({ written }) => `missed ${written}`),
    ...findings
      .filter((finding) => !testCase.expected.some((wanted) => meets(finding, wanted)) && !isTolerated(finding))
      .map(({ severity, rule, path, line, message }) => `unexpected ${severity} ${rule} ${path}:${line} ${message}`),
  ];
}

describe.each([
  ["as written", []],
  ["with CRLF and a byte order mark", ["crlf", "bom"]],
])("%s", (_, saved) => {
  test.each(cases)("%s", async (_, testCase) => {
    const [base, head] = [testCase.files("base", saved), testCase.files("head", saved)];
    const result = await reviewFiles(base, head);
    if (testCase.exit === 2) {
      for (const words of testCase.says) expect(result.problems.map(formatProblem).join("\n")).toContain(words);
      return;
    }
    expect(problemsOf(testCase, result)).toEqual([]);
    if (testCase.rebuilt) expect(result.impact.rebuilt).toEqual(testCase.rebuilt.toSorted());
    if (testCase.exit !== undefined) {
      expect(Number(result.findings.some(({ severity }) => reaches(severity, result.settings.failOn)))).toBe(
        testCase.exit,
      );
    }
    if (!testCase.fix) return;
    const after = await reviewFiles(base, fixed(head, result.findings, { unsafe: testCase.fix === "unsafe" }));
    const rules = testCase.expected.flatMap((wanted) => wanted.rules);
    expect(after.findings.filter(({ rule }) => rules.includes(rule)).map(({ message }) => message)).toEqual([]);
  });
});
