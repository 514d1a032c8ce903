import { expect, test } from "vitest";
import { MAYBE, NO, YES } from "../../src/base/truth.js";
import { HARMLESS, HAZARD, POLICY } from "../../src/diagnose/evidence.js";
import { mostSevere, reportedSeverity, severityOf } from "../../src/diagnose/severity.js";

const compile = { step: "compile", runs: YES };
const link = { step: "link", runs: YES };
const PROVEN = {
  kind: "failure",
  witnesses: [compile, link],
  searches: [{ name: "f", isComplete: true }],
  unknowns: [],
};

test("a failure is an error when every part of its evidence is certain", () => {
  expect(severityOf(PROVEN)).toBe("error");
});

test.each([
  ["it has no witness", { witnesses: [] }],
  ["a witness may not run", { witnesses: [compile, { ...link, runs: MAYBE }] }],
  ["a witness runs only in another build", { witnesses: [{ ...compile, runs: NO, condition: "WIN32" }, link] }],
  ["a witness was not understood", { witnesses: [{ ...compile, unknown: "#error" }, link] }],
  ["a search was cut short", { searches: [...PROVEN.searches, { name: "g", isComplete: false }] }],
  ["something unknown could make the code valid", { unknowns: ["external header"] }],
])("a failure is a warning when %s", (_, hole) => {
  expect(severityOf({ ...PROVEN, ...hole })).toBe("warning");
});

test("code that builds never gets an error", () => {
  expect([HAZARD, POLICY, HARMLESS].map(severityOf)).toEqual(["warning", "warning", "notice"]);
});

test("a configured severity replaces the one from the evidence", () => {
  expect([reportedSeverity("error", "notice"), reportedSeverity("error", undefined)]).toEqual(["notice", "error"]);
});

test("the most severe of several faults is the first of its severity", () => {
  const faults = [HARMLESS, HAZARD, POLICY].map((evidence) => ({ evidence }));
  expect(mostSevere(faults)).toBe(faults[1]);
});
