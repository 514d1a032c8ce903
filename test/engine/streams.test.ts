// Most standard headers only forward-declare the streams, so a stream's name can be there without its body.
import { describe, expect, test } from "vitest";
import { has } from "../support/programs.js";
import { buildFailure } from "../support/compiler.js";
import { brief, changed, fixed, reviewChange, reviewFiles } from "../support/review.js";

const BUILD = "g++ *.cpp -o app";
const MAIN = "int main() {}\n";
const canBuild = has("g++");
const including = (headers) => headers.split(" ").reduce((text, header) => `${text}#include <${header}>\n`, "");

describe.each([
  ["iostream", 'void f() { std::ifstream in("a"); in.close(); }', "fstream"],
  ["iostream", "using namespace std; void f() { stringstream text; text.str(); }", "sstream"],
  ["iosfwd", "struct Log { std::ofstream file; };", "fstream"],
  ["iosfwd", "void f(std::ostream& out) { out.put('a'); }", "ostream"],
  ["iosfwd", "void f(std::istream* in) { in->get(); }", "istream"],
  ["iostream", "void* f() { return new ::std::ostringstream; }", "sstream"],
  ["iosfwd", "struct Sink : std::ostream {};", "ostream"],
])("with <%s> alone, `%s`", (headers, code, home) => {
  const head = { "main.cpp": `${including(headers)}${code}\n${MAIN}` };

  test(`is one error, and its fix includes <${home}>`, async () => {
    const review = await reviewFiles({}, head);
    expect(brief(review)).toEqual(["error incomplete-type main.cpp:2"]);
    expect(fixed(head, review.findings)["main.cpp"]).toContain(`#include <${home}>`);
  });

  test.skipIf(!canBuild)("builds only after the fix", async () => {
    const { findings } = await reviewFiles({}, head);
    expect(await buildFailure(head, BUILD)).toBeTruthy();
    expect(await buildFailure(fixed(head, findings), BUILD)).toBeFalsy();
  });
});

describe.each([
  ["iosfwd", "std::ostream& same(std::ostream& out) { return out; }"],
  ["iosfwd", "std::ifstream open(std::stringstream text); extern std::ofstream file; typedef std::fstream File;"],
  ["iosfwd", "struct Log { std::ofstream* file; static std::ofstream shared; };"],
  ["iosfwd memory", "struct Log { ~Log(); std::unique_ptr<std::ofstream> file; };"],
  ["iostream", "void f(std::istream& in) { std::ostream out(in.rdbuf()); out.flush(); }"],
  ["fstream", "void f(std::ostream& out) { out.put('a'); }"],
  ["iomanip", "void f() { std::stringstream text; }"],
])("with %s, `%s`", (headers, code) => {
  const head = { "main.cpp": `${including(headers)}${code}\n${MAIN}` };

  test("is no error", async () => {
    expect(brief(await reviewFiles({}, head)).filter((each) => /^error|incomplete-type/.test(each))).toEqual([]);
  });

  test.skipIf(!canBuild)("builds", async () => {
    expect(await buildFailure(head, BUILD)).toBeFalsy();
  });
});

test("a header that trades <sstream> for <iosfwd> breaks the source that holds a stream", async () => {
  const header = (name) => `#pragma once\n#include <${name}>\nvoid print(std::ostream& out);\n`;
  const base = {
    "print.h": header("sstream"),
    "main.cpp": '#include "print.h"\nint main() { std::stringstream text; }\n',
  };
  const change = { "print.h": header("iosfwd") };
  expect(brief(await reviewChange(base, change))).toEqual(["error broken-includer print.h:2"]);
  if (canBuild) expect(await buildFailure(changed(base, change), BUILD)).toBeTruthy();
});

test.each([
  ["a bare NOLINT that was there before", " // NOLINT", " // NOLINT", ["error incomplete-type main.cpp:2"]],
  ["a new bare NOLINT", "", " // NOLINT", []],
  ["an old NOLINT that names the rule", " // NOLINT(incomplete-type)", " // NOLINT(incomplete-type)", []],
])("a use that loses its include, with %s", async (_, before, after, says) => {
  const source = (headers, comment) => ({
    "main.cpp": `${including(headers)}int main() { std::stringstream text; }${comment}\n`,
  });
  expect(brief(await reviewChange(source("sstream iosfwd", before), source("iosfwd", after)))).toEqual(says);
});
