// Finds the names that a framework's macros paste together in a file. The index lists the file as mentioning them,
// because no `#define` in the repository would lead a search there:
//   G_DECLARE_FINAL_TYPE(MillWheel, mill_wheel, MILL, WHEEL, GObject)   // declares mill_wheel_get_type
import { decode, narrowBytes } from "../base/encoding.js";
import {
  Expander,
  hashName,
  lex,
  type MacroSource,
  namesIn,
  PASTING_STAND_IN_PREFIX,
  standInMacro,
  summarize,
  type Summary,
} from "../syntax/index.js";

/** The file's summary, in which the pasted names count as mentioned. */
export function summarizeWithPastedNames(content: Uint8Array): Summary {
  const summary = summarize(content);
  if (!narrowBytes(content).includes(PASTING_STAND_IN_PREFIX)) return summary;
  const pasted = [...namesPastedByStandIns(decode(content).text)].map(hashName);
  return pasted.length > 0 ? { ...summary, names: Uint32Array.from(new Set([...summary.names, ...pasted])) } : summary;
}

/** The names that only the expansion of a stand-in spells, whether or not the file includes the framework. */
export function namesPastedByStandIns(text: string): Set<string> {
  const pasted = new Set<string>();
  if (!CALL.test(text)) return pasted;
  const tokens = lex(text);
  const spelt = new Set(tokens.map((token) => token.text));
  const macros: MacroSource = (name) => {
    const definition = name.startsWith(PASTING_STAND_IN_PREFIX) ? standInMacro(name, "c") : undefined;
    if (definition === undefined) return undefined;
    for (const each of namesIn(definition)) spelt.add(each);
    return { text: definition, isUncertain: false };
  };
  for (const { kind, text: name } of new Expander(tokens, macros).all())
    if (kind === "name" && !spelt.has(name)) pasted.add(name);
  return pasted;
}

const CALL = new RegExp(String.raw`\b${PASTING_STAND_IN_PREFIX}(?:FINE|CLARE)_\w+\s*\(`);
