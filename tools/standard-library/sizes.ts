// How much each header gives the compiler to read.
import type { Language } from "../../src/base/file-kinds.js";
import { ALL_HEADERS } from "./headers.js";
import { MODES, preprocess } from "./modes.js";

/** GCC's default comes first, and the later modes are for headers that are empty or missing there. */
const EDITIONS = ["-std=gnu17", "-std=gnu++17", "-std=gnu++20", "-std=gnu++23"];

/** By header, its preprocessed lines that hold code. */
export function readSizes(language: Language, cacheDir?: string): Record<string, number> {
  const modes = MODES.filter((mode) => mode.language === language && EDITIONS.includes(mode.flags[0] ?? ""));
  const sizes: Record<string, number> = {};
  for (const header of ALL_HEADERS) {
    for (const mode of modes.filter(({ headers }) => headers.includes(header))) {
      sizes[header] ||= preprocess(mode, header, cacheDir)?.match(/^[ \t]*[^#\s]/gm)?.length ?? 0;
    }
  }
  return sizes;
}
