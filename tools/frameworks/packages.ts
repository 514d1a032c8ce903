// Where each framework's headers are installed, which of them are public, and under which options they are read.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Language } from "../../src/base/file-kinds.js";
import { type Framework, QT_MODULES } from "../../src/toolchain/frameworks/conventions.js";

/** One release under one set of options. */
export interface Version {
  readonly name: string;
  readonly language: Language;
  readonly flags: readonly string[];
  /** The headers to preprocess, all in one translation unit. */
  readonly includes: readonly string[];
}

export interface Package {
  /** The oldest first. */
  readonly versions: () => Version[];
  /** Matches the paths of the framework's own files. Its first group names the file, alike in every version. */
  readonly files: RegExp;
  /** The same for the files of another framework that this one is built on. */
  readonly externalFiles?: RegExp;
  /** Matches the files that may be included alone. Without it, those are the `includes` of the versions. */
  readonly publicHeaders?: RegExp;
  /** Matches the public headers that may be suggested. Without it, all may. */
  readonly suggestedHeaders?: RegExp;
  /** The headers to suggest first, for a name whose file has no public header of the same name. */
  readonly preferredHeaders?: readonly string[];
  /** Matches names that users are not meant to write. */
  readonly internalNames?: RegExp;
  /** Matches the files that expand to something else for each includer, and so count as part of it. */
  readonly textualFiles?: RegExp;
  /** Set if the table lists the members of classes. Macros add `fromMacros` to users' classes, and to none of its own. */
  readonly members?: { readonly fromMacros: readonly string[] };
}

const words = (text: string): string[] => text.trim().split(/\s+/);

const QT_FOLDER = "/usr/include/x86_64-linux-gnu";
/** These need the headers of OpenGL ES or Vulkan. */
const QT_LEFT_OUT = /^QOpenGLFunctions_ES2$|Vulkan/;

const GLIB_FOLDERS = ["include/gio-unix-2.0", "include/glib-2.0", "lib/glib-2.0/include"];
const GLIB_HEADERS = words(`
  glib.h glib-object.h gmodule.h gio/gio.h glib-unix.h glib/gstdio.h glib/gprintf.h glib/gi18n.h gobject/gvaluecollector.h
  gio/gnetworking.h gio/gdesktopappinfo.h gio/gfiledescriptorbased.h gio/gunixfdlist.h gio/gunixfdmessage.h
  gio/gunixinputstream.h gio/gunixoutputstream.h gio/gunixmounts.h gio/gunixsocketaddress.h gio/gunixconnection.h`);

/** What `G_DEFINE_AUTOPTR_CLEANUP_FUNC` declares for each type. */
const AUTOPTR_HELPERS = /^glib_\w*autoptr_|^(?!g_)\w+_(?:list|slist|queue)?autoptr$/;

const GTK_HEADERS = words(`
  pango/pango.h pango/pangocairo.h gdk-pixbuf/gdk-pixbuf.h gdk/gdk.h gdk/gdkkeysyms.h gtk/gtk.h gtk/gtkunixprint.h`);

/** Each stands for `boost/NAME.hpp` and the headers under `boost/NAME/`. */
const BOOST_LIBRARIES = words(`
  config version cstdint assert static_assert core noncopyable ref swap utility type_traits throw_exception exception
  exception_ptr current_function optional none variant any blank array tuple smart_ptr shared_ptr shared_array weak_ptr
  scoped_ptr scoped_array intrusive_ptr make_shared make_unique enable_shared_from_this function bind mem_fn functional/hash
  container_hash operators foreach scope_exit iterator range algorithm tokenizer lexical_cast numeric/conversion format
  system filesystem chrono date_time thread atomic asio beast program_options property_tree uuid container multi_index
  multi_index_container unordered_map unordered_set circular_buffer dynamic_bitset bimap intrusive lockfree signals2 regex
  crc endian logic rational assign/list_of type_index timer/timer test/unit_test test/data/test_case
  test/data/monomorphic test/tools/output_test_stream`);

const BOOST_INTERNAL = /\/(?:\w*detail\w*|impl|aux_?|pending|preprocessed|platform|compiler|stdlib|abi|v[45]|win32)\//;

const BOOST_TEXTUAL = new RegExp(
  String.raw`/preprocessor/(?:iteration|slot)/detail/|/detail/has_(?:\w+_operator|member_function_callable_with)\.hpp$|` +
    String.raw`/aux_/(?:include_preprocessed|integral_wrapper|(?:arithmetic|comparison|numeric)_op)\.hpp$`,
);

/** These need another library, define what a program has once, or change what the headers after them declare. */
const BOOST_LEFT_OUT = new RegExp(
  String.raw`ssl|icu|mfc|(?:rope|slist)_traits|/endian/endian|/atl\.hpp|/src\.hpp|yield\.hpp|spawn\.hpp|/experimental/|/_experimental/|^boost/config/|^boost/regex/|` +
    String.raw`lightweight_test|_template\.hpp|_cc\.hpp|serializ|typeof|/bimap/.*/|/thread/.*/|/concepts?\.hpp`,
);

/** `releases` is a prefix, as in `PREFIX/include`, with the releases that Debian lacks. */
export function packages(releases: string): Record<Framework, Package> {
  const newer = join(releases, "include");
  return {
    Qt: {
      versions: () => [
        ...qtVersions("Qt 5", `${QT_FOLDER}/qt5`),
        ...qtVersions("Qt 6", `${QT_FOLDER}/qt6`),
        ...qtVersions("A newer Qt 6", `${newer}/qt6`),
      ],
      files: /\/qt[56]\/Qt\w+\/([^/]+)$/,
      publicHeaders: /^(?!.*(?:_impl\.h|Depends)$)/,
      suggestedHeaders: /^Q/,
      preferredHeaders: ["QtGlobal", "Qt", "QString", "QObject", "QTest"],
      internalNames: /Private(?:::|$)|^qt_|^QT_FEATURE_|::(?:Internal|[dD]etail)(?:::|$)/,
      members: { fromMacros: [] },
    },
    GLib: {
      versions: () => [
        ...glibVersions("GLib", pkgConfig("gio-unix-2.0", "gmodule-2.0")),
        ...glibVersions(
          "A newer GLib",
          GLIB_FOLDERS.map((folder) => `-I${join(releases, folder)}`),
        ),
      ],
      files: /\/(?:glib-2\.0(?:\/include)?|gio-unix-2\.0)\/(.+)$/,
      preferredHeaders: ["glib.h", "glib-object.h", "gmodule.h", "gio/gio.h"],
      internalNames: AUTOPTR_HELPERS,
    },
    GTK: {
      versions: () => [
        {
          name: "GTK 3",
          language: "c",
          flags: pkgConfig("gtk+-unix-print-3.0"),
          includes: ["atk/atk.h", ...GTK_HEADERS],
        },
        { name: "GTK 4", language: "c", flags: pkgConfig("gtk4-unix-print"), includes: [...GTK_HEADERS, "gsk/gsk.h"] },
      ],
      files:
        /\/(?:gtk-[34]\.0(?:\/unix-print)?|(?:pango|atk|graphene)-1\.0(?:\/include)?|gdk-pixbuf-2\.0|cairo)\/(.+)$/,
      externalFiles: /\/(?:glib-2\.0(?:\/include)?|gio-unix-2\.0)\/(.+)$/,
      preferredHeaders: ["pango/pango.h", "gdk-pixbuf/gdk-pixbuf.h", "gdk/gdk.h", "gtk/gtk.h"],
      internalNames: AUTOPTR_HELPERS,
    },
    Boost: {
      versions: () => [
        { name: "Debian's Boost", language: "c++", flags: ["-std=c++17"], includes: boostHeaders("/usr/include") },
        { name: "A newer Boost", language: "c++", flags: ["-std=c++17", `-I${newer}`], includes: boostHeaders(newer) },
      ],
      files: /\/include\/(boost\/.+)$/,
      publicHeaders: new RegExp(`^(?!.*${BOOST_INTERNAL.source}|boost/(?:preprocessor|mpl|predef)/).*\\.hpp$`),
      suggestedHeaders: /^(?!boost\/(?:cast\.hpp|test\/(?!unit_test\.hpp|data\/|tools\/output_test_stream)))/,
      internalNames: /::\w*(?:detail|impl|aux)\w*$/,
      textualFiles: BOOST_TEXTUAL,
    },
    GoogleTest: {
      versions: () => [
        { name: "GoogleTest", language: "c++", flags: ["-std=c++17"], includes: googleTestHeaders("/usr/include") },
        {
          name: "A newer GoogleTest",
          language: "c++",
          flags: ["-std=c++17", `-I${newer}`],
          includes: googleTestHeaders(newer),
        },
      ],
      files: /\/include\/((?:gtest|gmock)\/.+)$/,
      suggestedHeaders: /\/(?:gtest|gmock|gtest-spi|gtest_prod)\.h$/,
      internalNames: /::internal(?:::|$)|\w_$|^GMOCK_(?:PP|INTERNAL)_|^proto2/,
      members: { fromMacros: words("TestFixture TypeParam test_info_ AddToRegistry") },
    },
    Catch2: {
      versions: () => [
        { name: "Catch2 2", language: "c++", flags: ["-std=c++17"], includes: ["catch2/catch.hpp"] },
        {
          name: "Catch2 2 with its runner and benchmarks",
          language: "c++",
          flags: ["-std=c++17", "-DCATCH_CONFIG_RUNNER", "-DCATCH_CONFIG_ENABLE_BENCHMARKING"],
          includes: ["catch2/catch.hpp"],
        },
        { name: "Catch2 3", language: "c++", flags: ["-std=c++17", `-I${newer}`], includes: ["catch2/catch_all.hpp"] },
      ],
      files: /\/include\/catch2\/(.+)$/,
      publicHeaders: /^(?!.*(?:internal|detail)\/)/,
      preferredHeaders: ["catch_test_macros.hpp"],
      internalNames: /::[dD]etail(?:::|$)|INTERNAL_/,
    },
  };
}

/** A build defines `QT_GUI_LIB` for each module that it links, and some headers then include more. */
function qtVersions(name: string, root: string): Version[] {
  const flags = ["-fPIC", `-I${root}`, ...QT_MODULES.map((module) => `-I${root}/${module}`)];
  const includes = QT_MODULES.flatMap((module) => [`${module}/${module}`, ...filesUnder(root, module)]).filter(
    (header) => /\/Q\w+$/.test(header) && !QT_LEFT_OUT.test(header.replace(/.*\//, "")),
  );
  const linked = QT_MODULES.map((module) => `-DQT_${module.replace("Qt", "").toUpperCase()}_LIB`);
  return [
    { name, language: "c++", flags: ["-std=c++17", ...flags], includes },
    { name: `${name} with every module`, language: "c++", flags: ["-std=c++20", ...flags, ...linked], includes },
  ];
}

const glibVersions = (name: string, flags: readonly string[]): Version[] =>
  (["c", "c++"] as const).map((language) => ({
    name: `${name} in ${language.toUpperCase()}`,
    language,
    flags,
    includes: GLIB_HEADERS,
  }));

const googleTestHeaders = (root: string): string[] =>
  ["gtest", "gmock"].flatMap((folder) => filesUnder(root, folder).filter((file) => !file.includes("/internal/")));

function boostHeaders(root: string): string[] {
  const all = filesUnder(root, "boost").filter(
    (file) => file.endsWith(".hpp") && !BOOST_INTERNAL.test(file) && !BOOST_LEFT_OUT.test(file),
  );
  return BOOST_LIBRARIES.flatMap((library) =>
    all.filter((file) => file === `boost/${library}.hpp` || file.startsWith(`boost/${library}/`)),
  );
}

const filesUnder = (root: string, folder: string): string[] =>
  readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name).slice(root.length + 1))
    .sort();

const pkgConfig = (...modules: string[]): string[] =>
  words(execFileSync("pkg-config", ["--cflags", ...modules], { encoding: "utf8" }));
