// What the words of a GCC-style command line mean for one source, and for the link.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { FileTree } from "./file-tree.js";
import { ALWAYS, type Guard, isLive, NEVER } from "./guard.js";
import type { CompileFlags, Target } from "./model.js";
import { child, inRepository, isCSource, isInBuildFolder, resolve, withoutBuildFolder } from "./paths.js";
import { isKnown, OUTSIDE, signatureOf, UNKNOWN, type Word } from "./value.js";

/** Options whose value may be the next word. */
const WITH_VALUE =
  /^(-[IDUxoLlTu]|-i(system|quote|dirafter|nclude|macros|sysroot)|-M[FTQ]|-X(linker|preprocessor|assembler)|-arch|-framework|-target|--param|-z)$/;
const INCLUDE_OPTION = /^(-iquote|-I|-isystem|-idirafter)(.+)$/s;
const SEARCH_ORDER = ["-iquote", "-I", "-isystem", "-idirafter"];

/** Joins `-I dir` into `-Idir`, for each spelling that `dir` has. */
export function attachValues(words: readonly Word[]): Word[] {
  const result: Word[] = [];
  let option = "";
  let waiting = NEVER;
  for (const word of words) {
    const attached = waiting.and(word.when);
    if (attached !== NEVER) result.push({ ...word, text: option + word.text, when: attached });
    const alone = word.when.unless(waiting);
    waiting = waiting.unless(word.when);
    if (alone === NEVER) continue;
    if (WITH_VALUE.test(word.text)) [option, waiting] = [word.text, word.text === option ? waiting.or(alone) : alone];
    else result.push(alone === word.when ? word : { ...word, when: alone });
  }
  return result;
}

export interface Compilation {
  /** After `attachValues`. */
  readonly words: readonly Word[];
  /** The absolute folder that the command runs in. */
  readonly folder: string;
  /** What is taken to hold, since the source is compiled at all. */
  readonly context: Guard;
  readonly language?: CompileFlags["language"];
  /** The build puts headers of the repository into the build folder, in a way that was not followed. */
  readonly copiesHeaders?: boolean;
}

/** Gives equal flags one object. */
export class FlagTable {
  private readonly known = new Map<string, CompileFlags>();

  private readonly byLine = new Map<string, CompileFlags>();

  constructor(private readonly tree: FileTree) {}

  flagsOf(compilation: Compilation): CompileFlags {
    const { words, folder, context, language } = compilation;
    const line = `${folder} ${context.id} ${language} ${signatureOf(words)}`;
    return remember(this.byLine, line, () => this.intern(parseFlags(compilation, this.tree)));
  }

  private intern(flags: CompileFlags): CompileFlags {
    const key = JSON.stringify([flags, [...flags.defines]]);
    return remember(this.known, key, () => flags);
  }

  settles(macro: string): boolean {
    return [...this.known.values()].some(({ defines }) => defines.has(macro));
  }
}

/** The last word wins, so each value holds under what later words leave of its guard. */
class Setting<T> {
  private cases: { value: T; when: Guard }[];

  constructor(initial: T) {
    this.cases = [{ value: initial, when: ALWAYS }];
  }

  set(value: T, when: Guard): void {
    const earlier = this.cases.map((one) => ({ value: one.value, when: one.when.unless(when) }));
    this.cases = [...earlier, { value, when }].filter(isLive);
  }

  values(): T[] {
    return [...new Set(this.cases.map(({ value }) => value))];
  }

  /** Its value if the default build can have only one. */
  settled<U>(otherwise: U): T | U {
    const values = this.values();
    return values.length === 1 ? values[0]! : otherwise;
  }
}

function parseFlags({ words, folder, context, language, copiesHeaders }: Compilation, tree: FileTree): CompileFlags {
  const macros = new Map<string, Setting<string | false | null>>();
  const standard = new Setting<number | undefined>(undefined);
  const common = new Setting<Truth>(NO);
  const searched: string[][] = SEARCH_ORDER.map(() => []);
  const forced: string[] = [];
  let [complete, includeDirsComplete] = [true, true];
  for (const word of words) {
    const text = word.text.replace(/^-Wp,(?=-[DUI])/, "");
    const when = word.when.given(context);
    const macro = /^-([DU])([A-Za-z_]\w*)(\([^)]*\))?(?:=(.*))?$/s.exec(text);
    if (macro) {
      const [, option, name, parameters, body = "1"] = macro;
      if (!macros.has(name!)) macros.set(name!, new Setting<string | false | null>(false));
      macros.get(name!)!.set(option === "U" ? false : isKnown(body) && !parameters ? body : null, when);
    }
    if (macro || when.truth === NO) continue;
    const include = INCLUDE_OPTION.exec(text);
    if (include && include[2]!.includes(UNKNOWN)) includeDirsComplete = false;
    else if (include) searched[SEARCH_ORDER.indexOf(include[1]!)]!.push(resolve(folder, include[2]!));
    else if (/^-(include|imacros)./.test(text)) {
      if (isKnown(text)) forced.push(text.slice("-include".length));
      if (!isKnown(text) || when.truth === MAYBE) complete = false;
    } else if (/^--?std=/.test(text)) standard.set(standardYear(text), when);
    else if (text === "-fcommon" || text === "-fno-common") common.set(text === "-fcommon" ? YES : NO, when);
    else if (text === "-xc" || text === "-xc++") language = text === "-xc" ? "c" : "c++";
    else if (/^-[DU]/.test(text) && !text.startsWith(OUTSIDE, 2)) complete &&= isKnown(text);
    else if (text.startsWith("@") || text.replace(/^-/, "").startsWith(UNKNOWN)) complete = includeDirsComplete = false;
  }
  const folders = [...new Set(searched.flat())].flatMap((path) => (isKnown(path) ? (inRepository(path) ?? []) : []));
  const includeDirs = folders.filter((path) => !isInBuildFolder(path));
  const generatedDirs = folders.filter(isInBuildFolder).map(withoutBuildFolder);
  if (searched.flat().some((path) => !isKnown(path) && inRepository(path) !== undefined)) includeDirsComplete = false;
  const locate = (name: string): string =>
    [inRepository(resolve(folder, name)), ...includeDirs.map((path) => child(path, name))].find(
      (path) => path !== undefined && tree.has(path),
    ) ?? withoutBuildFolder(inRepository(name) ?? name);
  return {
    language,
    standard: standard.settled(undefined),
    includeDirs,
    generatedDirs,
    includeDirsComplete: includeDirsComplete && !(copiesHeaders && generatedDirs.length > 0),
    defines: new Map([...macros].map(([name, setting]) => [name, setting.settled(null)])),
    forcedIncludes: [...new Set(forced.map(locate))],
    complete,
    common: complete ? common.settled(MAYBE) : MAYBE,
  };
}

const DRAFT_STANDARDS: Record<string, number> = {
  "9x": 99,
  "0x": 11,
  "1x": 11,
  "1y": 14,
  "1z": 17,
  "2a": 20,
  "2b": 23,
  "2x": 23,
  "2c": 26,
  "2y": 26,
};

export function standardYear(text: string): number | undefined {
  const name = /(\d[\da-z])$/.exec(text)?.[1] ?? "";
  const short = DRAFT_STANDARDS[name] ?? Number.parseInt(name);
  return Number.isNaN(short) ? undefined : short + (short >= 89 ? 1900 : 2000);
}

/** `g++` compiles a `.c` file as C++. */
export const languageFor = (compiler: string, source: string): CompileFlags["language"] =>
  compiler.includes("++") && isCSource(source) ? "c++" : undefined;

export function forgivenBy(words: readonly Word[]): Target["forgives"] {
  const line = words.flatMap((word) => (isLive(word) ? word.text : [])).join(" ");
  return {
    duplicates: /allow-multiple-definition|muldefs|FORCE:MULTIPLE/.test(line),
    undefined:
      /unresolved-symbols[=,]ignore|warn-unresolved|dynamic_lookup|--(defsym|wrap|just-symbols)|-z,? ?undefs/.test(
        line,
      ),
    unusedCode: /(?<!no)-gc-sections|-flto|-dead_strip|-fwhole-program/.test(line),
  };
}
