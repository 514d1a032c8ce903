import { describe, expect, test } from "vitest";
import {
  type FrameworkHeader,
  frameworkHeader,
  frameworkName,
  frameworkNamesLost,
  frameworkSupply,
  looksLikeFrameworkName,
  mayBeFrameworkMember,
  standardHeadersBehind,
} from "../../src/toolchain/index.js";

function header(name: string): FrameworkHeader {
  const found = frameworkHeader(name);
  if (!found) throw new Error(`No table covers ${name}.`);
  return found;
}

describe("frameworkHeader", () => {
  test.each([
    ["QString", "Qt"],
    ["qstring.h", "Qt"],
    ["QtCore/qstring.h", "Qt"],
    ["QtWidgets", "Qt"],
    ["QtTest/QtTest", "Qt"],
    ["Qt", "Qt"],
    ["glib.h", "GLib"],
    ["glib/gstdio.h", "GLib"],
    ["gio/gio.h", "GLib"],
    ["gtk/gtk.h", "GTK"],
    ["boost/optional.hpp", "Boost"],
    ["boost/asio/ip/tcp.hpp", "Boost"],
    ["gmock/gmock.h", "GoogleTest"],
    ["catch.hpp", "Catch2"],
    ["catch2/catch_test_macros.hpp", "Catch2"],
  ])("finds %s in %s", (name, framework) => {
    expect(frameworkHeader(name)?.framework).toBe(framework);
  });

  test.each([
    ...["vector", "queue", "queue.h", "zlib.h", "QQuickItem", "Qt3DCore/QTransform", "gdk/gdkx.h"],
    ...["boost/asio/ssl.hpp", "boost/spirit/include/qi.hpp", "catch_all.hpp"],
  ])("does not cover %s", (name) => {
    expect(frameworkHeader(name)).toBeUndefined();
  });

  test("gives one object for all spellings of a header", () => {
    expect(header("QtWidgets/QAction")).toBe(header("QAction"));
    expect(header("QtGui/QAction")).toBe(header("QAction"));
    expect(header("catch.hpp")).toBe(header("catch2/catch.hpp"));
  });
});

test.each([
  ["QString", "QString", "defines"],
  ["QString", "class QString", "defines"],
  ["QWidget", "Q_OBJECT", "defines"],
  ["QWidget", "Qt::AlignLeft", "defines"],
  ["QWidget", "QLayout", "declares"],
  ["QWidget", "QPushButton", "never"],
  ["QWidget", "std::string", "never"],
  ["QtWidgets", "QPushButton", "defines"],
  // Qt 6 no longer includes <QFile> there.
  ["QKeyEvent", "QFile", "sometimes"],
  // Only in a build that links QtWidgets.
  ["QTest", "QApplication", "sometimes"],
  // Only the newest Qt has the class.
  ["QtCore", "QChronoTimer", "sometimes"],
  ["QChronoTimer", "QChronoTimer", "defines"],
  ["glib.h", "g_set_str", "sometimes"],
  ["gmock/gmock.h", "testing::DistanceFrom", "sometimes"],
  // Qt 5 alone has the header.
  ["QRegExp", "QRegExp", "defines"],
  ["QOpenGLFunctions", "glClear", "sometimes"],
  ["QString", "glClear", "never"],
  ["glib.h", "g_free", "defines"],
  ["glib.h", "struct _GList", "defines"],
  ["glib.h", "g_object_new", "never"],
  ["glib.h", "g_fopen", "never"],
  ["gtk/gtk.h", "g_object_new", "defines"],
  ["gtk/gtk.h", "cairo_t", "defines"],
  ["gtk/gtk.h", "gtk_container_add", "sometimes"],
  ["boost/optional.hpp", "boost::optional", "defines"],
  ["boost/optional/optional_fwd.hpp", "boost::optional", "declares"],
  ["boost/optional.hpp", "boost::filesystem::path", "never"],
  ["boost/optional.hpp", "boost::detail::anything", "sometimes"],
  ["boost/algorithm/string.hpp", "boost::split", "defines"],
  ["boost/container/vector.hpp", "BOOST_NOEXCEPT", "defines"],
  ["gtest/gtest.h", "testing::Test", "defines"],
  ["gtest/gtest.h", "MOCK_METHOD", "never"],
  ["gmock/gmock.h", "testing::AllOf", "defines"],
  ["catch2/catch.hpp", "Catch::Session", "sometimes"],
  ["catch2/catch_test_macros.hpp", "Catch::Approx", "never"],
])("<%s> and %s: %s", (include, name, supply) => {
  expect(frameworkSupply(header(include), name)).toBe(supply);
});

describe("frameworkName", () => {
  test.each([
    ["QPushButton", "QString", "type", "QPushButton"],
    ["Q_OBJECT", "QString", "macro", "QObject"],
    ["qRound", "QString", "function", "QtGlobal"],
    ["qOverload", "QString", "variable", "QtGlobal"],
    ["Q_DECLARE_METATYPE", "QString", "macro", "QMetaType"],
    ["g_autoptr", "gtk/gtk.h", "macro", "glib.h"],
    ["GFile", "glib.h", "type", "gio/gio.h"],
    ["boost::optional", "boost/any.hpp", "type", "boost/optional.hpp"],
    ["testing::_", "gtest/gtest.h", "variable", "gmock/gmock.h"],
    ["TEST_CASE", "catch.hpp", "macro", "catch2/catch.hpp"],
    ["TEST_CASE", "catch2/catch_approx.hpp", "macro", "catch2/catch_test_macros.hpp"],
  ])("%s beside <%s> is a %s of <%s>", (name, include, kind, suggested) => {
    expect(frameworkName(name, [header(include)])).toMatchObject({ kind, header: suggested });
  });

  test.each([
    ["QString", "glib.h"],
    ["gtk_init", "glib.h"],
    ["QSTRING_H", "QString"],
    ["QWidgetPrivate", "QWidget"],
    ["testing::internal::CaptureStdout", "gtest/gtest.h"],
  ])("has no public %s beside <%s>", (name, include) => {
    expect(frameworkName(name, [header(include)])).toBeUndefined();
  });
});

describe("frameworkNamesLost", () => {
  const lost = (include: string, ...kept: string[]): string[] => frameworkNamesLost(header(include), kept.map(header));

  test("counts a class that becomes incomplete", () => {
    expect(lost("QLayout", "QWidget")).toContain("QLayout");
    expect(lost("QLayout", "QWidget")).not.toContain("QString");
  });

  test("loses nothing to a header that includes the removed one", () => {
    expect(lost("QWidget", "QPushButton")).toEqual([]);
    expect(lost("glib.h", "gtk/gtk.h")).toEqual([]);
  });

  test("counts the names of the framework underneath", () => {
    expect(lost("gtk/gtk.h", "glib.h")).toEqual(expect.arrayContaining(["gtk_init", "g_object_new"]));
    expect(lost("gtk/gtk.h", "glib.h")).not.toContain("g_free");
  });

  test("leaves out a version that lacks a kept header", () => {
    expect(lost("QString", "QRegExp")).toEqual([]);
  });
});

describe("mayBeFrameworkMember", () => {
  test.each([
    ...["update", "tr", "trUtf8", "staticMetaObject", "qt_check_for_QGADGET_macro", "d_ptr"],
    ...["RenderFlags", "DrawChildren", "setAccessibleIdentifier"],
  ])("%s is a member of a Qt class", (name) => {
    expect(mayBeFrameworkMember("Qt", name)).toBe(true);
  });

  test.each(["QString", "QPushButton", "qDebug", "strlen", "size_t", "loadSettings"])("%s is not", (name) => {
    expect(mayBeFrameworkMember("Qt", name)).toBe(false);
  });

  test("knows what a test fixture inherits", () => {
    const names = ["SetUp", "GetParam", "ParamType", "HasFailure", "Test", "TypeParam"];
    expect([...names, "memcpy", "update"].filter((name) => mayBeFrameworkMember("GoogleTest", name))).toEqual(names);
  });

  test("rules nothing out where the table lists no members", () => {
    expect(mayBeFrameworkMember("Catch2", "loadSettings")).toBe(true);
  });
});

test("lists the standard headers behind a header", () => {
  expect(standardHeadersBehind(header("QString"))).toContain("string");
  expect(standardHeadersBehind(header("QString"))).not.toContain("fstream");
  expect(standardHeadersBehind(header("gtk/gtk.h"))).toEqual(
    expect.arrayContaining(standardHeadersBehind(header("glib.h"))),
  );
});

test.each([
  ["QString", "QChronoTimer", true],
  ["QString", "Q_OS_WIN", true],
  ["QString", "Qt::ColorScheme", true],
  ["QString", "Queue", false],
  ["QString", "quit", false],
  ["QString", "g_free", false],
  ["gtk/gtk.h", "g_set_str", true],
  ["gtk/gtk.h", "GtkFileDialog", true],
  ["glib.h", "GPathBuf", true],
  ["glib.h", "Graph", false],
  ["glib.h", "GtkWidget", false],
  ["boost/any.hpp", "boost::anys::basic_any", true],
  ["gtest/gtest.h", "testing::DistanceFrom", true],
])("beside <%s>, whether %s looks like the framework's: %s", (include, name, expected) => {
  expect(looksLikeFrameworkName(header(include), name)).toBe(expected);
});
