// The stand-ins for the macros of GLib and Qt. The frameworks need not be installed.
import { expect, test } from "vitest";
import { definesFrameworkMacro } from "../../src/toolchain/index.js";
import { changed, reviewFiles } from "../support/review.js";
import { include, lines, main, once } from "../support/source-text.js";

/** The errors and warnings of a change, and of its whole head. */
async function said(base, change) {
  const head = changed(base, change);
  const of = ({ findings }) =>
    findings.filter(({ severity }) => severity !== "notice").map(({ severity, rule }) => `${severity} ${rule}`);
  return [of(await reviewFiles(base, head)), of(await reviewFiles(undefined, head))];
}

const wheelSource = (name = "mill_wheel") =>
  lines(
    include("wheel.h"),
    "struct _MillWheel { GObject parent; };",
    "typedef struct { int turns; } MillWheelPrivate;",
    `static void ${name}_list_init(void *interface G_GNUC_UNUSED) {}`,
    `G_DEFINE_TYPE_WITH_CODE(MillWheel, ${name}, G_TYPE_OBJECT,`,
    `  G_ADD_PRIVATE(MillWheel) G_IMPLEMENT_INTERFACE(G_TYPE_OBJECT, ${name}_list_init))`,
    `static void ${name}_init(MillWheel *self) { ${name}_get_instance_private(self); }`,
    `static void ${name}_class_init(MillWheelClass *klass) { (void) ${name}_parent_class; }`,
  );
const wheel = (header) => ({
  "wheel.h": once(
    include(header),
    "G_BEGIN_DECLS",
    "G_DECLARE_FINAL_TYPE(MillWheel, mill_wheel, MILL, WHEEL, GObject)",
    "G_END_DECLS",
  ),
  "wheel.c": wheelSource(),
  "main.cpp": main("mill_wheel_get_type() + MILL_IS_WHEEL(0) + sizeof(MillWheelClass)", include("wheel.h")),
});

test.each(["<glib-object.h>", "<gtk/gtk.h>", "<gst/gst.h>"])("a type that macros write, after %s", async (header) => {
  expect(await said({ "main.cpp": main("0") }, wheel(header))).toEqual([[], []]);
});

test("two sources define one type", async () => {
  const [change] = await said(wheel("<glib-object.h>"), { "copy.c": wheelSource() });
  expect(change).toEqual(["error duplicate-symbol"]);
});

test("a type's macro is given another name than its declaration", async () => {
  const [, tree] = await said(wheel("<glib-object.h>"), { "wheel.c": wheelSource("mill_gear") });
  expect(tree).toEqual(["warning undefined-symbol"]);
});

test("a type loses the macro that defines it, and its function is still called", async () => {
  const [change] = await said(wheel("<glib-object.h>"), { "wheel.c": lines(include("wheel.h")) });
  expect(change).toEqual(["error undefined-symbol"]);
});

test("a type's macro moves to another source", async () => {
  const change = { "wheel.c": lines(include("wheel.h")), "type.c": wheelSource() };
  expect(await said(wheel("<glib-object.h>"), change)).toEqual([[], []]);
});

const CATEGORY = {
  "log.h": once(
    include("<QLoggingCategory>", "<QObject>"),
    "Q_DECLARE_LOGGING_CATEGORY(millLog)",
    "struct Q_DECL_EXPORT Sail { enum Side { Left }; Q_DECLARE_FLAGS(Sides, Side) Q_INVOKABLE Sides sides() { return Left; } };",
  ),
  "log.cpp": lines(include("log.h"), 'Q_LOGGING_CATEGORY(millLog, "mill")'),
  "main.cpp": main(
    "millLog().isDebugEnabled() + spare->sides()",
    include("log.h", "<QGlobalStatic>"),
    "Q_GLOBAL_STATIC(Sail, spare)",
  ),
};

test("Qt's macros declare and define a logging category, flags and a global", async () => {
  expect(await said({ "main.cpp": main("0") }, CATEGORY)).toEqual([[], []]);
});

test("a logging category loses its definition", async () => {
  const [change] = await said(CATEGORY, { "log.cpp": lines(include("log.h")) });
  expect(change).toEqual(["error undefined-symbol"]);
});

test.each([
  ["glib-object.h", "G_DEFINE_TYPE", true],
  ["glib.h", "G_DEFINE_TYPE", false],
  ["gst/gst.h", "G_DEFINE_TYPE", undefined],
  ["QString", "Q_DECL_OVERRIDE", true],
])("whether %s defines %s", (header, macro, expected) => {
  expect(definesFrameworkMacro(header, macro)).toBe(expected);
});
