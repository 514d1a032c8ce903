// Turns the conditional words of a GCC-style command line into the model's flags. toolchain says what each option
// means, and this module deals with presence conditions, unknown text and paths.
import { remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import {
  INCLUDE_SEARCH_ORDER,
  isCxxDriver,
  parseCompilerOption,
  takesSeparateValue,
  toleratedLinkErrors,
} from "../toolchain/index.js";
import { EXTERNAL, isKnown, signatureOf, UNKNOWN, type Word } from "./conditional-text.js";
import type { FileTree } from "./file-tree.js";
import { isCSource } from "./file-types.js";
import type { CompileFlags, Target } from "./model.js";
import { child, inRepository, isInBuildFolder, resolve, withoutBuildFolder } from "./paths.js";
import { ALWAYS, mayBeActive, NEVER, type PresenceCondition } from "./presence-condition.js";

/** Parses command lines into `CompileFlags`, and returns the same object for equal flags. */
export class FlagTable {
  private readonly known = new Map<string, CompileFlags>();

  private readonly byLine = new Map<string, CompileFlags>();

  constructor(private readonly tree: FileTree) {}

  flagsOf(invocation: CompilerInvocation): CompileFlags {
    const { words, folder, context, language } = invocation;
    const line = `${folder} ${context.id} ${language} ${signatureOf(words)}`;
    return remember(this.byLine, line, () => this.intern(parseFlags(invocation, this.tree)));
  }

  private intern(flags: CompileFlags): CompileFlags {
    const key = JSON.stringify([flags, [...flags.defines]]);
    return remember(this.known, key, () => flags);
  }

  settles(macro: string): boolean {
    return [...this.known.values()].some(({ defines }) => defines.has(macro));
  }
}

export interface CompilerInvocation {
  /** The arguments, after `attachValues`. */
  readonly words: readonly Word[];
  /** The absolute folder that the command runs in. */
  readonly folder: string;
  /** The condition under which the source is compiled. The words' conditions are simplified by assuming it. */
  readonly context: PresenceCondition;
  readonly language?: CompileFlags["language"];
  /** True if the build copies headers into the build folder in a way that the reader did not follow. */
  readonly copiesHeaders?: boolean;
}

/** Joins each option with its separate value, so `-I dir` becomes `-Idir`, once for each alternative of `dir`. */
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
    if (takesSeparateValue(word.text))
      [option, waiting] = [word.text, word.text === option ? waiting.or(alone) : alone];
    else result.push(alone === word.when ? word : { ...word, when: alone });
  }
  return result;
}

/**
 * The value of an option that may be given several times. The last one wins, so each value holds only where no later
 * word replaces it.
 */
class OptionValue<T> {
  private cases: { value: T; when: PresenceCondition }[];

  constructor(initial: T) {
    this.cases = [{ value: initial, when: ALWAYS }];
  }

  set(value: T, when: PresenceCondition): void {
    const earlier = this.cases.map((one) => ({ value: one.value, when: one.when.unless(when) }));
    this.cases = [...earlier, { value, when }].filter(mayBeActive);
  }

  values(): T[] {
    return [...new Set(this.cases.map(({ value }) => value))];
  }

  /** The value if the default build can have only one, or else `otherwise`. */
  settled<U>(otherwise: U): T | U {
    const values = this.values();
    return values.length === 1 ? values[0]! : otherwise;
  }
}

function parseFlags(
  { words, folder, context, language, copiesHeaders }: CompilerInvocation,
  tree: FileTree,
): CompileFlags {
  const macros = new Map<string, OptionValue<string | false | null>>();
  const standard = new OptionValue<number | undefined>(undefined);
  const common = new OptionValue<Truth>(NO);
  const searched: string[][] = INCLUDE_SEARCH_ORDER.map(() => []);
  const macroFiles: string[] = [];
  const forced: string[] = [];
  let [complete, includeDirsComplete] = [true, true];
  for (const word of words) {
    const option = parseCompilerOption(word.text);
    const when = word.when.given(context);
    // A macro is recorded even under a condition that is off, so that it is known to be undefined.
    if (option?.kind === "define" || option?.kind === "undefine") {
      const body =
        option.kind === "undefine" ? false : isKnown(option.body) && !option.isFunctionLike ? option.body : null;
      remember(macros, option.name, () => new OptionValue<string | false | null>(false)).set(body, when);
      continue;
    }
    if (when.truth === NO) continue;
    switch (option?.kind) {
      case "include-dir":
        if (option.path.includes(UNKNOWN)) includeDirsComplete = false;
        else searched[option.rank]!.push(resolve(folder, option.path));
        break;
      case "forced-include":
        if (isKnown(option.path)) (option.isForMacros ? macroFiles : forced).push(option.path);
        if (!isKnown(option.path) || when.truth === MAYBE) complete = false;
        break;
      case "standard":
        standard.set(option.year, when);
        break;
      case "common":
        common.set(option.enabled ? YES : NO, when);
        break;
      case "language":
        language = option.language;
        break;
      case "unparsed-macro":
        if (!option.operand.startsWith(EXTERNAL)) complete &&= isKnown(option.operand);
        break;
      case "response-file":
        complete = includeDirsComplete = false;
        break;
      default:
        if (word.text.replace(/^-/, "").startsWith(UNKNOWN)) complete = includeDirsComplete = false;
    }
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
    hasOutsideDirs:
      words.some((word) => word.text === EXTERNAL && word.when.given(context).truth !== NO) ||
      searched.flat().some((path) => inRepository(path) === undefined) ||
      includeDirs.some((path) => tree.inSubmodule(path)),
    defines: new Map([...macros].map(([name, setting]) => [name, setting.settled(null)])),
    forcedIncludes: [...new Set([...macroFiles, ...forced].map(locate))],
    complete,
    common: complete ? common.settled(MAYBE) : MAYBE,
  };
}

/** Whether the default build may have this word, and it may be any option or any include folder of the repository. */
export const mayBeAnyFlag = (word: Word): boolean =>
  word.text.includes(UNKNOWN) && word.text.replace(/^-I?/, "").startsWith(UNKNOWN) && mayBeActive(word);

/** The language that a compiler forces on a source: a C++ driver compiles a `.c` file as C++. */
export const languageFor = (compiler: string, source: string): CompileFlags["language"] =>
  isCxxDriver(compiler) && isCSource(source) ? "c++" : undefined;

/** The link errors that a command line switches off, counting every word that the default build may have. */
export const forgivenBy = (words: readonly Word[]): Target["forgives"] =>
  toleratedLinkErrors(words.flatMap((word) => (mayBeActive(word) ? word.text : [])).join(" "));
