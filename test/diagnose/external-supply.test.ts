// "Nothing declares it" needs proof that no header outside the repository could, and doubt is no reason for silence.
import { C, CMAKE, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

const CODEC = { "include/codec.h": once("typedef struct CodecOptions CodecOptions;", "int codec_version(void);") };
const DISPLAY = { "include/display.h": once("struct Surface { int depth; };", "struct Canvas { int width; };") };
const TARIFF = once("struct NightTariff { int cents; };");
const BILL = lines(include("tariff.h"), "int bill() { return NightTariff{}.cents; }");

testIdiom("a header forward-declares a library's class, and another file includes the library", {
  build: CPP,
  external: DISPLAY,
  base: {
    "main.cpp": main("0"),
    "paint.h": once("struct Canvas;", "void paint(Canvas&);"),
    "paint.cpp": lines(include("paint.h")),
  },
  change: { "main.cpp": main("Canvas{}.width", include("<display.h>")) },
});

testIdiom("a header repeats a library's typedef of an opaque struct", {
  build: C,
  external: CODEC,
  base: {
    "main.c": main("0"),
    "probe.h": once("typedef struct CodecOptions CodecOptions;"),
    "probe.c": lines(include("probe.h")),
  },
  change: { "main.c": main("options != 0", include("<codec.h>"), "static CodecOptions *options;") },
});

testIdiom("the tests have a mock of a library's class", {
  build: CPP,
  external: { "include/uart.h": once("struct SerialPort { int baud; };") },
  base: {
    "main.cpp": main("0"),
    "test/serial.h": once("struct SerialPort { int baud; };"),
    "test/all.h": once(include("serial.h")),
  },
  change: { "main.cpp": main("SerialPort{}.baud", include("<uart.h>")) },
});

testIdiom("an SDK includes a settings header that the project includes too", {
  build: `CPATH=$CPATH:. ${C}`,
  external: { "include/rtos.h": once(include("board_conf.h")) },
  base: {
    "main.c": main("0"),
    "board_conf.h": once(include("clocks.h")),
    "clocks.h": once("enum { core_clock_hz = 48 };"),
    "boot.c": lines(include("clocks.h"), "int boot_hz = core_clock_hz;"),
  },
  change: { "main.c": main("core_clock_hz - 48", include("<rtos.h>")) },
});

testChange("the base shows that an SDK includes an ordinary header", {
  build: `CPATH=$CPATH:. ${C}`,
  external: { "include/rtos.h": once(include("pins.h")) },
  base: {
    "pins.h": once("enum { red_led_pin, green_led_pin };"),
    "boot.c": lines(include("pins.h"), "int boot_pin = red_led_pin;"),
    "main.c": main("red_led_pin", include("<rtos.h>")),
  },
  change: { "main.c": main("red_led_pin * green_led_pin", include("<rtos.h>")) },
});

testChange("another source of the base gets the same name from the same library", {
  build: CPP,
  external: { "include/sound.h": once("struct SampleRate { int hz; };") },
  base: {
    "rate.h": once("struct SampleRate { int hz; };"),
    "file.cpp": lines(include("rate.h"), "int file_hz() { return SampleRate{}.hz; }"),
    "play.cpp": lines(include("<sound.h>"), "int play_hz() { return SampleRate{}.hz; }"),
    "main.cpp": main("0", include("<sound.h>")),
  },
  change: { "main.cpp": main("SampleRate{}.hz", include("<sound.h>")) },
});

testChange("a macro that redirected a library's function is removed", {
  build: C,
  external: { "include/codec.h": once("static inline int codec_level(void) { return 0; }") },
  base: {
    "loader.h": once("static int (*dynamic_codec_level)(void);", "#define codec_level dynamic_codec_level"),
    "main.c": main("codec_level()", include("<codec.h>"), include("loader.h")),
  },
  change: { "loader.h": once() },
});

testChange("the project's own class is used without its header, beside a library", {
  build: CPP,
  external: DISPLAY,
  base: { "tariff.h": TARIFF, "bill.cpp": BILL, "main.cpp": main("0", include("<display.h>")) },
  change: { "main.cpp": main("NightTariff{}.cents", include("<display.h>")) },
  says: ["error missing-include"],
  fails: /NightTariff/,
});

testChange("a new header is never included, beside an SDK that the base had", {
  build: CPP,
  external: DISPLAY,
  base: { "main.cpp": main("0", include("<display.h>")) },
  change: { "tariff.h": TARIFF, "main.cpp": main("NightTariff{}.cents", include("<display.h>")) },
  says: ["error missing-include"],
  fails: /NightTariff/,
});

testChange("a class with a name that a library may have too gets a warning", {
  build: CPP,
  external: DISPLAY,
  base: {
    "brush.h": once("struct Brush { int size; };"),
    "brush.cpp": lines(include("brush.h")),
    "main.cpp": main("0", include("<display.h>")),
  },
  change: { "main.cpp": main("Brush{}.size", include("<display.h>")) },
  says: ["warning missing-include"],
  fails: /Brush/,
});

testChange("a class that derives from a library's uses a project class without its header", {
  build: CPP,
  external: DISPLAY,
  base: { "tariff.h": TARIFF, "bill.cpp": BILL, "main.cpp": main("0", include("<display.h>")) },
  change: { "main.cpp": main("0", include("<display.h>"), "struct Meter : Canvas { NightTariff tariff; };") },
  says: ["warning missing-include"],
  fails: /NightTariff/,
});

testChange("a header that Qt's uic generates cannot hold a name that its form does not spell", {
  build: CPP,
  external: { "include/ui_meter.h": once("namespace Ui { struct Meter {}; }") },
  base: {
    "meter.ui": '<ui version="4.0"><class>Meter</class></ui>\n',
    "tariff.h": TARIFF,
    "bill.cpp": BILL,
    "main.cpp": main("NightTariff{}.cents", include("tariff.h"), include("ui_meter.h")),
  },
  change: { "main.cpp": main("NightTariff{}.cents", include("ui_meter.h")) },
  says: ["error missing-include"],
  fails: /NightTariff/,
});

testIdiom("a form brings in the header of its custom widget", {
  build: `CPATH=$CPATH:. ${CPP}`,
  external: { "include/ui_meter.h": once(include("dial.h")) },
  base: {
    "main.cpp": main("0"),
    "meter.ui": "<ui><customwidget><class>Dial</class><header>dial.h</header></customwidget></ui>\n",
    "dial.h": once(include("tariff.h")),
    "tariff.h": TARIFF,
    "bill.cpp": BILL,
  },
  change: { "main.cpp": main("NightTariff{}.cents", include("ui_meter.h")) },
});

testIdiom("a header defines a compiler's built-in function for other compilers", {
  build: C,
  base: {
    "main.c": main("0"),
    "swap.h": once("#define __builtin_bswap32(x) slow_swap(x)"),
  },
  change: { "main.c": main("(int)__builtin_bswap32(0)") },
});

testIdiom("overloads differ only in the qualifier of an external type", {
  build: CPP,
  external: { "include/net.h": once("struct tcp { struct peer {}; };", "struct udp { struct peer {}; };") },
  change: {
    "main.cpp": main("0", include("<net.h>"), "int port(tcp::peer) { return 1; }", "int port(udp::peer) { return 2; }"),
  },
});

testChange("a qualified name is reached only in another namespace, beside a library", {
  build: CPP,
  external: DISPLAY,
  base: {
    "net.h": once("namespace net { struct State { int code; }; }"),
    "disk.h": once("namespace disk { struct State { int code; }; }"),
    "disk.cpp": lines(include("disk.h")),
    "main.cpp": main("net::State{}.code", include("<display.h>"), include("net.h")),
  },
  change: { "main.cpp": main("disk::State{}.code", include("<display.h>"), include("net.h")) },
  says: ["error missing-include"],
  fails: /disk/,
});

testIdiom("one port has its own stand-in for the SDK that the other ports use", {
  build: CPP,
  external: { "include/wiring.h": once("inline int digitalRead() { return 0; }") },
  base: {
    "main.cpp": main("0"),
    "platform/host/pins.h": once("inline int digitalRead() { return 1; }"),
    "platform/host/pins.cpp": lines(include("pins.h")),
  },
  change: { "main.cpp": main("digitalRead()", include("<wiring.h>")) },
});

testIdiom("a program links an installed copy of the project's own library", {
  build: "g++ -c lib/rate.cpp && g++ -Ilib demo.cpp rate.o -o demo",
  change: {
    "CMakeLists.txt": cmake(
      "add_library(rate lib/rate.cpp)",
      "find_package(Meter REQUIRED)",
      "add_executable(demo demo.cpp)",
      "target_include_directories(demo PRIVATE lib)",
      "target_link_libraries(demo $<LINK_LIBRARY:WHOLE_ARCHIVE,Meter::Core>)",
    ),
    "lib/rate.h": once("namespace meter { struct Rate { static int cents(); }; }"),
    "lib/rate.cpp": lines(include("rate.h"), "int meter::Rate::cents() { return 0; }"),
    "demo.cpp": main("meter::Rate::cents()", include("rate.h")),
  },
});

testIdiom("a Windows header has the name of one of the project's", {
  build: CMAKE,
  change: {
    "CMakeLists.txt": cmake("add_executable(mill main.c)"),
    "util/io.h": once("int read_all(void);"),
    "main.c": main("0", "#ifdef _WIN32", include("<io.h>"), "#endif"),
  },
});

testIdiom("the project overloads a library's function with other parameters", {
  build: CPP,
  external: { "include/windows.h": once("struct RECT {};", "inline int OffsetRect(RECT*, int, int) { return 0; }") },
  base: {
    "main.cpp": main("0"),
    "layout.h": once(include("<windows.h>"), "int OffsetRect(RECT&, int both);"),
    "layout.cpp": lines(
      include("layout.h"),
      "int OffsetRect(RECT& r, int both) { return OffsetRect(&r, both, both); }",
    ),
  },
  change: { "main.cpp": main("OffsetRect(nullptr, 0, 1)", include("<windows.h>")) },
});

testIdiom("a header declares a function with a library's function type", {
  build: C,
  external: { "include/plugin.h": once("typedef int plugin_init(void);") },
  change: {
    "start.h": once(include("<plugin.h>"), "plugin_init start_keys;"),
    "start.c": lines(include("start.h"), "int start_keys(void) { return 0; }"),
    "main.c": main("start_keys()", include("start.h")),
  },
});

testIdiom("an include is meant for the other build system", {
  build: CMAKE,
  change: {
    "CMakeLists.txt": cmake("add_executable(mill app/main.c)", "target_include_directories(mill PRIVATE lib)"),
    BUILD: 'cc_binary(name = "mill", srcs = ["app/main.c", "lib/gear.h"], defines = ["BAZEL_BUILD"])\n',
    "lib/gear.h": once("enum { teeth };"),
    "app/main.c": main("teeth", "#ifdef BAZEL_BUILD", include("lib/gear.h"), "#else", include("gear.h"), "#endif"),
  },
});

testIdiom("a module-definition file lists a function that a header declares", {
  build: C,
  change: {
    "gear.h": once("int gear_teeth(void);", "int gear_ratio(void);"),
    "gear.def": lines("EXPORTS", "\tgear_teeth", "\tgear_ratio"),
    "main.c": main("0", include("gear.h")),
  },
});

testChange("a library's header supplies a C name that a dropped standard header brought by luck", {
  build: CPP,
  external: { "include/i18n.h": once(include("<libintl.h>")) },
  base: { "main.cpp": main('!gettext("")', include("<locale>", "<i18n.h>")) },
  change: { "main.cpp": main('!gettext("")', include("<i18n.h>")) },
});

testChange("a library leaves the repository, and a script now fetches it into the same folder", {
  build: `sh fetch.sh && ${CMAKE}`,
  base: {
    "CMakeLists.txt": cmake(
      "add_executable(mill main.c lib/fat/fat.c)",
      "target_include_directories(mill PRIVATE lib/fat)",
    ),
    "fetch.sh": lines("true"),
    "lib/fat/fat.h": once("enum { sectors };"),
    "lib/fat/fat.c": lines(include("fat.h")),
    "main.c": main("sectors", include("fat.h")),
  },
  change: {
    "fetch.sh": lines("mkdir -p lib/fat", "cd lib/fat", "echo 'enum { sectors };' > fat.h", "touch fat.c"),
    "lib/fat/fat.h": null,
    "lib/fat/fat.c": null,
  },
});
