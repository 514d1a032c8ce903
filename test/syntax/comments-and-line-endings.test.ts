import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { guarded, include, lines, main, once } from "../support/source-text.js";

testIdiom("a source carries its header's text in a comment", {
  build: CPP,
  change: {
    "token.h": guarded("TOKEN_H", "struct Token { int kind; };", "int next(Token token);"),
    "token.cpp": lines(
      include("token.h"),
      "/* HEADER",
      guarded("TOKEN_H", "struct Token { int kind; };"),
      "*/",
      "int next(Token token) { return token.kind; }",
    ),
    "main.cpp": main("next(Token{})", include("token.h")),
  },
});

testChange("a header's lines end in a bare carriage return", {
  build: C,
  change: {
    "old.h": "// Sizes.\r#pragma once\renum { SIZE };\r",
    "new.h": once("enum { SIZE };"),
    "main.c": main("SIZE", include("old.h")),
  },
});
