// The names of the frameworks that have tables. The compiler is given small stand-ins for their headers.
import { expect, test } from "vitest";
import { C, CPP } from "../support/compiler.js";
import { changed, fixed, reviewChange } from "../support/review.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

const QT = {
  "include/QObject": once("class QThread;", "class QObject {};"),
  "include/QThread": once(
    include("<QObject>"),
    "class QThread { public: static int idealThreadCount() { return 0; } };",
  ),
  "include/QTimer": once(include("<QObject>"), "class QTimer { public: int interval() { return 0; } };"),
  "include/QWidget": once(include("<QObject>"), "class QWidget : public QObject {};"),
  "include/KTimeEdit": once(include("<QTimer>")),
};
const qt = { build: CPP, external: QT };

testChange("a Qt class is used without its header", {
  ...qt,
  base: { "main.cpp": main("0", include("<QObject>")) },
  change: { "main.cpp": main("QTimer().interval()", include("<QObject>")) },
  says: ["error missing-include"],
  fails: /QTimer/,
});

testChange("a Qt class is used in a class that derives from another", {
  ...qt,
  base: { "main.cpp": main("0", include("<QWidget>")) },
  change: { "main.cpp": main("0", include("<QWidget>"), "class Shell : QWidget { QProcess child; };") },
  says: ["error missing-include"],
  fails: /QProcess/,
});

testChange("a Qt header only forward-declares the class", {
  ...qt,
  base: { "main.cpp": main("0", include("<QObject>"), "QThread* worker;") },
  change: { "main.cpp": main("0", include("<QObject>"), "QThread worker;") },
  says: ["error incomplete-type"],
  fails: /incomplete type/,
});

testChange("the project forward-declares a Qt class and calls a member", {
  ...qt,
  base: { "main.cpp": main("0", include("<QObject>"), "class QTimer;") },
  change: {
    "main.cpp": main("0", include("<QObject>"), "class QTimer;", "int ms(QTimer* t) { return t->interval(); }"),
  },
  says: ["error incomplete-type"],
  fails: /incomplete type/,
});

const CLOCK = {
  "clock.h": once(include("<QObject>", "<QTimer>"), "class Clock : QObject {};"),
  "main.cpp": main("QTimer().interval()", include("clock.h")),
};
const WITHOUT_TIMER = { "clock.h": once(include("<QObject>"), "class Clock : QObject {};") };

testChange("a header drops a Qt include that its includer needs", {
  ...qt,
  base: CLOCK,
  change: WITHOUT_TIMER,
  says: ["error broken-includer"],
  fails: /QTimer/,
});

test("the fix names Qt's public header", async () => {
  const { findings } = await reviewChange(CLOCK, WITHOUT_TIMER);
  expect(fixed(changed(CLOCK, WITHOUT_TIMER), findings)["main.cpp"]).toContain("#include <QTimer>");
});

testIdiom("a library that is built on Qt brings a Qt class along", {
  ...qt,
  change: { "main.cpp": main("QTimer().interval()", include("<QObject>", "<KTimeEdit>")) },
});

testIdiom("a header gets a class from Qt that its includer forward-declares first", {
  ...qt,
  change: {
    "panel.h": once(include("<QWidget>"), "void show(QWidget*);"),
    "main.cpp": main("0", "class QWidget;", include("panel.h")),
  },
});

testChange("a project's macro is missing beside Qt, which has no such macro", {
  ...qt,
  base: {
    "limits_of_use.h": once("#define SEATS 0"),
    "main.cpp": main("0", include("<QObject>")),
  },
  change: { "main.cpp": main("SEATS", include("<QObject>")) },
  says: ["error missing-include"],
  fails: /SEATS/,
});

testChange("a GLib function is in a header of its own", {
  build: C,
  external: {
    "include/glib.h": once("typedef int gint;"),
    "include/glib-unix.h": once(include("<glib.h>"), "static inline gint g_unix_fd_add(void) { return 0; }"),
  },
  base: { "main.c": main("g_unix_fd_add()", include("<glib-unix.h>")) },
  change: { "main.c": main("g_unix_fd_add()", include("<glib.h>")) },
  says: ["error missing-include"],
  fails: /g_unix_fd_add/,
});

testIdiom("a newer Qt has a name that the tables lack", {
  build: CPP,
  external: { "include/QObject": once("class QLaterAddition {};") },
  change: {
    "later.h": once("class QLaterAddition;"),
    "main.cpp": lines(include("<QObject>"), "QLaterAddition added;", "int main() {}"),
  },
});

const WINDOW = (member) => main("0", include("<QWidget>"), `class Window : QWidget { ${member} };`);

testChange("a class that derives from a Qt class uses a project function without its header", {
  ...qt,
  base: {
    "tariff.h": once("inline int nightTariff() { return 1; }"),
    "tariff.cpp": lines(include("tariff.h")),
    "main.cpp": WINDOW(""),
  },
  change: { "main.cpp": WINDOW("int cents() { return nightTariff(); }") },
  says: ["error missing-include"],
  fails: /nightTariff/,
});

testIdiom("a member of a Qt class has the name of a project function", {
  build: CPP,
  external: { "include/QWidget": once("struct QWidget { int devicePixelRatio() { return 1; } };") },
  base: {
    "screen.h": once("inline int devicePixelRatio() { return 2; }"),
    "screen.cpp": lines(include("screen.h")),
    "main.cpp": WINDOW(""),
  },
  change: { "main.cpp": WINDOW("int scale() { return devicePixelRatio(); }") },
});

testChange("Qt has a typedef that a dropped standard header brought too", {
  build: CPP,
  external: { "include/QString": once("typedef unsigned int uint;") },
  base: { "main.cpp": main("uint(0)", include("<memory>", "<QString>")) },
  change: { "main.cpp": main("uint(0)", include("<QString>")) },
});
