// Sources that a build picks in ways that a review has to follow.
import { CMAKE, MAKE } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
import { cmake, include, lines, main, once } from "../support/source-text.js";

testIdiom("the build picks a real source or its stub", {
  build: MAKE,
  change: {
    Makefile: lines(
      "ifdef SOUND",
      "PLAYER = player.cpp",
      "else",
      "PLAYER = player_stub.cpp",
      "endif",
      "app: main.cpp $(PLAYER)",
      "\tg++ $^ -o $@",
    ),
    "player.h": once("struct Player { int play(int track); };"),
    "player.cpp": lines(include("player.h"), "int Player::play(int track) { return track; }"),
    "player_stub.cpp": lines(include("player.h"), "int Player::play(int) { return 0; }"),
    "main.cpp": main("Player{}.play(0)", include("player.h")),
  },
});

testIdiom("new sources are listed in indirect ways, and an IDE's list holds a subset", {
  build: CMAKE,
  warns: ["source-not-built"],
  base: {
    "CMakeLists.txt": cmake(
      "include(src/parts.cmake)",
      "file(GLOB PLUGINS plugins/*.c)",
      "list(TRANSFORM PARTS PREPEND src/)",
      "add_executable(app main.c ${PARTS} ${PLUGINS})",
    ),
    "src/parts.cmake": lines("set(PARTS axle.c)"),
    "win/axle.vcxproj": lines(
      "<Project><ItemGroup>",
      '<ClCompile Include="..\\src\\axle.c" />',
      "</ItemGroup></Project>",
    ),
    "parts.h": once("int axle(void);"),
    "src/axle.c": lines(include("../parts.h"), "int axle(void) { return 0; }"),
    "main.c": main("axle()", include("parts.h")),
  },
  change: {
    "src/parts.cmake": lines("set(PARTS axle.c)", "list(APPEND PARTS belt.c)"),
    "parts.h": once("int axle(void);", "int belt(void);", "int chime(void);"),
    "src/belt.c": lines(include("../parts.h"), "int belt(void) { return 0; }"),
    "plugins/chime.c": lines(include("../parts.h"), "int chime(void) { return 0; }"),
    "main.c": main("axle() + belt() + chime()", include("parts.h")),
  },
});
