// Most standard headers only forward-declare the streams, so a stream's name can be there without its body.
import { describe, expect, test } from "vitest";
import { canBuild, expectToBuild, expectToFail, testBuilds } from "../support/compiler.js";
import { brief, fixed, reviewChange, reviewFiles } from "../support/review.js";
import { testBothSides } from "../support/scenario.js";

const COMPILE = "g++ -fsyntax-only main.cpp";
const MAIN = "int main() {}\n";
const including = (headers) => headers.split(" ").reduce((text, header) => `${text}#include <${header}>\n`, "");

describe.concurrent.each([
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
    await expectToFail(head, COMPILE, { diagnostic: /incomplete type/ });
    await expectToBuild(fixed(head, findings), COMPILE);
  });
});

describe.concurrent.each([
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

  testBuilds("builds", head, COMPILE);
});

describe("a header that trades <sstream> for <iosfwd>", () => {
  const header = (name) => `#pragma once\n#include <${name}>\nvoid print(std::ostream& out);\n`;
  const base = {
    "print.h": header("sstream"),
    "main.cpp": '#include "print.h"\nint main() { std::stringstream text; }\n',
  };
  const change = { "print.h": header("iosfwd") };

  test("breaks the source that holds a stream", async () => {
    expect(brief(await reviewChange(base, change))).toEqual(["error broken-includer print.h:2"]);
  });

  testBothSides({ base, change, build: COMPILE, fails: /incomplete type/ });
});
