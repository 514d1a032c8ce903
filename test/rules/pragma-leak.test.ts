import { expect, test } from "vitest";
import { CPP } from "../support/compiler.js";
import { reviewChange } from "../support/review.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const base = {
  "compiler.h": once(
    "#define DO(words) _Pragma(#words)",
    "#define QUIET_ON(flag) DO(GCC diagnostic push) DO(GCC diagnostic ignored flag)",
    "#define QUIET_OFF() DO(GCC diagnostic pop)",
    '#define TIGHT_ON _Pragma("pack(push, 1)")',
    '#define TIGHT_OFF _Pragma("pack(pop)")',
    "#define TIGHT(declaration) TIGHT_ON declaration; TIGHT_OFF",
    "#define HIDE DO(GCC visibility push(hidden))",
    "#define SHOW DO(GCC visibility pop)",
    "#ifdef _MSC_VER",
    "#define MS_SAVE __pragma(warning(push))",
    "#define MS_LOAD __pragma(warning(pop))",
    "#else",
    "#define MS_SAVE",
    "#define MS_LOAD",
    "#endif",
  ),
  "tight_on.h": lines("#pragma pack(push, 1)"),
  "tight_off.h": lines("#pragma pack(pop)"),
  "frame.h": once("struct Frame { int size; };"),
  "main.cpp": main("Frame{}.size", include("frame.h")),
};
const around = (before, after) => ({
  "frame.h": once(include("compiler.h"), before, "struct Frame { int size; };", after),
});

for (const [opening, closing] of [
  ['QUIET_ON("-Wshadow")', "QUIET_OFF()"],
  ["TIGHT_ON", "TIGHT_OFF"],
  ["HIDE", "SHOW"],
  ["MS_SAVE", "MS_LOAD"],
  ['_Pragma("pack(2)")', '_Pragma("pack()")'],
  ["#pragma pack(push, 1)", "TIGHT_OFF"],
  ["TIGHT_ON", "#pragma pack(pop)"],
  [include("tight_on.h"), include("tight_off.h")],
]) {
  testChange(`${opening} without ${closing}`, {
    build: CPP,
    base,
    change: around(opening, ""),
    says: ["warning pragma-leak"],
  });
  testIdiom(`${opening} with ${closing}`, { build: CPP, base, change: around(opening, closing) });
}

testChange("a pop of another state does not undo a push", {
  build: CPP,
  base,
  change: around('TIGHT_ON QUIET_ON("-Wshadow")', "QUIET_OFF()"),
  says: ["warning pragma-leak"],
});

testIdiom("one macro that pushes and pops", { build: CPP, base, change: around("TIGHT(struct Tag { char id; })", "") });

testIdiom("another compiler's push, with a pop for that compiler only", {
  build: CPP,
  base,
  change: around("MS_SAVE", lines("#ifdef _MSC_VER", "MS_LOAD", "#endif")),
});

testIdiom("a pair of headers that hold only the macros", {
  build: CPP,
  base,
  change: {
    "enter.h": lines(include("compiler.h"), "HIDE"),
    "leave.h": lines(include("compiler.h"), "SHOW"),
    ...around(include("enter.h"), include("leave.h")),
  },
});

test("the fix uses the project's own macro", async () => {
  const { findings } = await reviewChange(base, around('QUIET_ON("-Wshadow")', ""));
  expect(findings.map(({ fix }) => fix?.title)).toEqual(["Add `QUIET_OFF()`"]);
});

test.each([
  ["QT_WARNING_PUSH", "", 1],
  ["QT_WARNING_PUSH", "QT_WARNING_POP", 0],
  ["#pragma GCC diagnostic push", "SDK_WARNINGS_RESTORE", 0],
])("a library's macros: %s and %s", async (opening, closing, count) => {
  const { findings } = await reviewChange(base, around(lines(include("<sdk.h>"), opening), closing));
  expect(findings.filter(({ rule }) => rule === "pragma-leak")).toHaveLength(count);
});
