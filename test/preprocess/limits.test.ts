import { MAX_INCLUDE_DEPTH } from "../../src/base/limits.js";
import { MAIN, range, testDepthLimit } from "../support/limits.js";

const includes = (depth) => ({
  ...Object.fromEntries(range(depth).map((n) => [`h${n + 1}.h`, `#pragma once\n#include "h${n}.h"\n`])),
  "h0.h": "#pragma once\n",
  "main.c": `#include "h${depth}.h"\n${MAIN}`,
});

testDepthLimit("nested includes", MAX_INCLUDE_DEPTH, includes);
