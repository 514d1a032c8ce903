// Keeps a keyword that only may be a macro. Such a definition is there for an old compiler or a debugging aid, and the
// code is written to mean what the keyword means:
//
//   #ifndef HAVE_CONST
//   #define const
//   #endif
import type { Language } from "../../base/file-kinds.js";
import type { MacroSource } from "../macro.js";
import { BUILTIN_TYPES, KEYWORDS } from "./dialect.js";

const C_KEYWORDS = new Set([
  ...BUILTIN_TYPES,
  ..."const volatile restrict register inline static extern typedef struct union enum sizeof".split(" "),
  ..."if else for while do switch case return __inline __inline__ __attribute__".split(" "),
]);
const CPP_KEYWORDS = new Set([...C_KEYWORDS, ...KEYWORDS, "nullptr", "true", "false", "catch", "thread_local"]);
CPP_KEYWORDS.delete("restrict");

export function keepingKeywords(macros: MacroSource, language: Language): MacroSource {
  const keywords = language === "c" ? C_KEYWORDS : CPP_KEYWORDS;
  return (name, segment) => {
    const macro = macros(name, segment);
    if (!macro?.isUncertain || !keywords.has(name)) return macro;
    // Code does define these two away to change a symbol's linkage, so what they declare stays in doubt.
    return name === "static" || name === "extern" ? { text: ` ${name}`, isUncertain: true } : undefined;
  };
}
