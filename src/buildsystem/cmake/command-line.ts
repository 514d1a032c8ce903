// Puts together the compiler's command line for the sources of one CMake target.
import { NO } from "../../base/truth.js";
import { compilerDefaultsOf, type Platform, standardYear } from "../../toolchain/index.js";
import { type ConditionalText, UNKNOWN, withText, type Word } from "../conditional-text.js";
import { attachValues } from "../flags.js";
import { resolve } from "../paths.js";
import { ALWAYS, mayBeActive } from "../presence-condition.js";
import { shellWords } from "../shell.js";
import { elements } from "./arguments.js";
import { isSet } from "./condition.js";
import type { CMakeLanguage, PropertyMap } from "./project.js";
import type { UsageRequirements } from "./usage-requirements.js";

export function targetFlags(usage: UsageRequirements, language: CMakeLanguage, platform: Platform): Word[] {
  const { target } = usage;
  const defaultStandard = compilerDefaultsOf(platform)?.standard;
  const own = (name: string): ConditionalText => usage.evaluate(target.property(name), language);
  const gathered = (name: string): Word[] => usage.gather(name, language).map(({ word }) => word);
  const folders = (name: string): Word[] =>
    usage.gather(name, language).map(({ owner, word }) => withText(word, resolve(owner.folder.source, word.text)));
  const system = new Set(folders("SYSTEM_INCLUDE_DIRECTORIES").flatMap((word) => (mayBeActive(word) ? word.text : [])));
  const includes = [...elements(own("folder INCLUDES")), ...folders("INCLUDE_DIRECTORIES")];
  const exports = elements(own("DEFINE_SYMBOL"))[0]?.text ?? `${target.name.replace(/\W/g, "_")}_EXPORTS`;
  const headers = gathered("PRECOMPILE_HEADERS").map((word) => ({
    ...word,
    text: word.text.replace(/^[<"]|[>"]$/g, ""),
  }));
  // A linked library whose name is unknown may pass on include folders and macros, so it adds an unknown flag. A named
  // target that was not read adds none: it may pass on its own folders and macros, but not this repository's.
  const unread = usage.dependencies(false).filter(({ word }) => word.text.startsWith(UNKNOWN));
  const usesQt = isSet(own("AUTOMOC")) !== NO || isSet(own("AUTOUIC")) !== NO;
  return attachValues([
    ...(target.kind === "shared" || target.kind === "module" ? [{ text: `-D${exports}`, when: ALWAYS }] : []),
    ...definitions([...elements(own("folder DEFINITIONS")), ...gathered("COMPILE_DEFINITIONS")]),
    ...includes.map((word) => withText(word, (system.has(word.text) ? "-isystem" : "-I") + word.text)),
    ...(usesQt ? [{ text: `-I${target.folder.binary}`, when: ALWAYS }] : []),
    ...flagWords(own(`folder ${language}_FLAGS`)),
    ...flagWords(own("folder OPTIONS")),
    ...flagWords(own("COMPILE_FLAGS")),
    ...standardFlag(elements(own(`${language}_STANDARD`)), gathered("COMPILE_FEATURES"), language, defaultStandard),
    ...options(gathered("COMPILE_OPTIONS")),
    ...(isSet(own("DISABLE_PRECOMPILE_HEADERS")) === NO ? prefixed("-include", headers) : []),
    ...unread.map(({ when }) => ({ text: UNKNOWN, when })),
  ]);
}

export function sourceFlags(usage: UsageRequirements, properties: PropertyMap, language: CMakeLanguage): Word[] {
  const own = (name: string): ConditionalText => usage.evaluate(properties.get(name), language);
  return attachValues([
    ...definitions(elements(own("COMPILE_DEFINITIONS"))),
    ...prefixed("-I", elements(own("INCLUDE_DIRECTORIES"))),
    ...flagWords(own("COMPILE_FLAGS")),
    ...options(elements(own("COMPILE_OPTIONS"))),
  ]);
}

const prefixed = (option: string, words: readonly Word[]): Word[] =>
  words.map((word) => withText(word, option + word.text));
const definitions = (words: readonly Word[]): Word[] =>
  words.map((word) => ({ ...word, text: `-D${word.text.replace(/^-D/, "")}` }));
/** Splits a string of flags such as `CMAKE_C_FLAGS`, or a list of such strings, into words as the shell does. */
export const flagWords = (value: ConditionalText): Word[] =>
  shellWords(
    value.map((piece) =>
      /;|^SHELL:/.test(piece.text) ? { ...piece, text: piece.text.replace(/;|^SHELL:/g, " ") } : piece,
    ),
  );
const options = (words: readonly Word[]): Word[] =>
  words.flatMap((word) => (word.text.startsWith("SHELL:") ? flagWords([word]) : word));

/**
 * The `-std=` options for `CXX_STANDARD` and for features such as `cxx_std_20`. A feature asks for at least that
 * standard, so it counts only if it is above the standard that applies anyway. If the latter is unknown, no option is
 * added and the standard stays unknown.
 */
function standardFlag(
  standards: readonly Word[],
  features: readonly Word[],
  language: CMakeLanguage,
  compilerDefault: number | undefined,
): Word[] {
  const yearOf = ({ text }: Word): number => standardYear(text) ?? 0;
  const asked = standards.filter(mayBeActive);
  const floor = asked.length > 0 ? Math.min(...asked.map(yearOf)) : (compilerDefault ?? Infinity);
  const raised = features.filter(
    (word) => word.text.startsWith(`${language.toLowerCase()}_std_`) && yearOf(word) > floor,
  );
  return prefixed("-std=", [...asked, ...raised.toSorted((a, b) => yearOf(a) - yearOf(b))]);
}
