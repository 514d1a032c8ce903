// The state of the CMake interpreter: the presence condition that it runs under, and the variables under that
// condition.
import { dirname } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { type CMakePlatform, cmakePlatformOf, isCMakePlatformVariable } from "../../toolchain/index.js";
import type { BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  alternatives,
  compute,
  type ConditionalText,
  EXTERNAL,
  given,
  isKnown,
  literal,
  placeholderFor,
  sizeOf,
  textOf,
  type TextPiece,
  under,
  UNKNOWN,
} from "../conditional-text.js";
import { absolute, BUILD_FOLDER, inRepository, resolve } from "../paths.js";
import { ALWAYS, NEVER, type PresenceCondition } from "../presence-condition.js";
import { concatLists, type ExpandedArg, unquotedArgs } from "./arguments.js";
import { initialCache, initialScope } from "./initial-variables.js";
import type { ArgumentPart, ParsedArgument, VariableReference } from "./parse.js";
import { type CMakeDirectory, CMakeProject, PropertyMap } from "./project.js";
import type { CMakeScope, CMakeVariable } from "./variables.js";

export class CMakeState {
  readonly project = new CMakeProject();
  /** What CMake would find out about the platform, or `undefined` if that is unknown. */
  readonly platform: CMakePlatform | undefined;
  readonly cache: CMakeScope;
  scope: CMakeScope;
  folder: CMakeDirectory;
  /** The presence condition of the current command. */
  when = ALWAYS;
  /** The arguments of the running macro. They are not variables: `${name}` sees them, and `if(name)` does not. */
  macroArguments?: ReadonlyMap<string, ConditionalText>;
  /** The lower-case names of external packages. A variable that starts with one may have been set by that package. */
  readonly packages = new Set<string>();
  /** The condition under which code has run that was not read. Such code may have set any variable. */
  unreadCode = NEVER;
  /** The part of `unreadCode` that is the project's own, such as a generated file, and so may add sources too. */
  unreadProjectCode = NEVER;
  /** The condition under which a folder was added that was not read. Such a folder may have declared any target. */
  unreadTargets = NEVER;
  /** The absolute paths, each with an unknown part, that `add_subdirectory` was given. */
  readonly unnamedFolders: TextPiece[] = [];
  /** The CMake version whose policies apply, unless `policies` sets one by name. */
  policyVersion = "2.8";
  readonly policies = new Map<string, boolean>();
  /** True inside a loop or recursion that runs an unknown number of times. */
  inUnboundedLoop = false;
  /** How many calls and `foreach` loops are running. Outside them, no variable is an argument or a loop's item. */
  bindingDepth = 0;
  /** Set whenever something is read that an option or another platform could change. Cleared before each `if` test. */
  dependsOnConfiguration = false;

  constructor(readonly builder: BuildModelBuilder) {
    this.platform = cmakePlatformOf(builder.configuration.platform);
    this.scope = initialScope(builder.branches, this.platform);
    this.cache = initialCache(builder.configuration.options, this.platform);
    const source = absolute(dirname(builder.entry));
    this.folder = { source, binary: `${source}/${BUILD_FOLDER}`, properties: new PropertyMap(), targets: [] };
  }

  /** Whether the default build may run the current command. */
  get mayBeActive(): boolean {
    return this.when.truth !== NO;
  }

  lookUp(name: string): CMakeVariable {
    const normal = this.scope.get(name);
    let defined = normal.defined.given(this.when);
    let value = given(normal.value, this.when);
    // A macro may declare an option with a default that it was given, so a name in the cache is never just an argument.
    const cached = this.cache.get(name);
    const isArgument =
      this.bindingDepth > 0 && cached.defined === NEVER && value.length > 0 && value.every(({ bound }) => bound);
    const isGiven = this.scope.isLocal(name) || isArgument;
    this.dependsOnConfiguration ||= !isGiven || value.some(({ when }) => when !== ALWAYS);
    if (defined === ALWAYS) return { value, defined };
    value = [...value, ...under(given(cached.value, this.when), defined.not())];
    defined = defined.or(cached.defined.given(this.when));
    const unset = defined.truth === YES ? [] : under(this.externalValue(name), defined.not());
    if (unset.length === 0) return { value, defined };
    return {
      value: [...value, ...unset],
      defined: defined.or(unset[0]!.when.and(this.builder.branches.unknown(name))),
    };
  }

  /** The value of a variable that none of the project's files set. CMake, a package or unread code may have set it. */
  private externalValue(name: string): ConditionalText {
    if (!isKnown(name)) return literal(placeholderFor([name]));
    const lower = name.toLowerCase();
    const ofPackage = [...this.packages].some(
      (prefix) => lower.startsWith(`${prefix}_`) || (lower.startsWith(prefix) && PACKAGE_RESULT.test(name)),
    );
    if (ofPackage || HOST_VARIABLE.test(name)) return literal(EXTERNAL);
    if (!this.platform && isCMakePlatformVariable(name)) return literal(EXTERNAL);
    if (/^(CMAKE_|ARG[CVN])/.test(name) || this.platform?.unsetVariables.includes(name)) return [];
    return under(literal(UNKNOWN), this.unreadCode.given(this.when));
  }

  get(name: string): ConditionalText {
    return this.lookUp(name).value;
  }

  set(name: string, value: ConditionalText | undefined, when: PresenceCondition = ALWAYS): void {
    const stored = this.inUnboundedLoop && value ? [...value, ...literal(`;${UNKNOWN}`)] : value;
    this.scope.set(name, stored, this.when.and(when));
  }

  /**
   * Appends to a list. Unlike setting the longer list, this leaves the conditions of the earlier elements as they are.
   */
  append(name: string, list: ConditionalText): void {
    const { value, defined } = this.scope.get(name);
    const when = this.when.given(this.scope.context);
    // Where the scope does not define the variable, the list starts with the cached or the external value.
    let start: ConditionalText = [];
    this.within(defined.not(), () => (start = under(this.get(name), when.unless(defined))));
    const added = under(this.inUnboundedLoop ? concatLists(list, literal(UNKNOWN)) : list, when);
    this.scope.put(name, { value: concatLists([...start, ...value], added), defined: defined.or(when) });
  }

  /** Sets the variable that an argument names, once for each alternative of the name. */
  assign(name: ConditionalText, value: ConditionalText | undefined): void {
    this.forEachText(name, (text) => this.set(text, value));
  }

  within(condition: PresenceCondition, run: () => void): void {
    const outer = this.when;
    this.when = outer.and(condition);
    if (this.when !== NEVER) run();
    this.when = outer;
  }

  /** Calls `run` once for each non-empty alternative of a value, under the presence condition of that alternative. */
  forEachText(value: ConditionalText, run: (text: string, at?: BuildFileSpan) => void): void {
    for (const { text, when, at } of alternatives(value) ?? literal(UNKNOWN)) {
      if (text !== "") this.within(when, () => run(text, at));
    }
  }

  inSource(path: string): string {
    return resolve(this.folder.source, path);
  }

  inBinary(path: string): string {
    return resolve(this.folder.binary, path);
  }

  /** The current source folder, from the repository's root. */
  get currentFolder(): string {
    return inRepository(this.folder.source) ?? "";
  }

  expand(args: readonly ParsedArgument[]): ExpandedArg[] {
    const expanded: ExpandedArg[] = [];
    for (const { parts, quoted } of args) {
      const value = this.expandParts(parts);
      this.builder.budget.spendOnText(sizeOf(value));
      if (quoted) expanded.push({ value, when: ALWAYS, quoted });
      else for (const arg of unquotedArgs(value)) expanded.push(arg);
    }
    return expanded;
  }

  private expandParts(parts: readonly ArgumentPart[]): ConditionalText {
    if (parts.length === 1 && "text" in parts[0]!) return parts as ConditionalText;
    const value: TextPiece[] = [];
    for (const part of parts) {
      if ("text" in part) value.push(part);
      else {
        const pieces = this.dereference(part);
        this.builder.budget.spend(pieces.length);
        for (const piece of pieces) value.push(piece.at || isKnown(piece.text) ? piece : { ...piece, at: part.at });
      }
    }
    return value;
  }

  private dereference({ space, name }: VariableReference): ConditionalText {
    if (space === "ENV") return literal(EXTERNAL);
    const read = (text: string): ConditionalText => {
      if (space === "CACHE") return given(this.cache.get(text).value, this.when);
      const argument = this.macroArguments?.get(text);
      return argument ? given(argument, this.when) : this.get(text);
    };
    const expandedName = this.expandParts(name);
    return expandedName.every(({ when }) => when === ALWAYS)
      ? read(textOf(expandedName))
      : compute([expandedName], read);
  }
}

/** Variables that CMake or one of its modules sets from what it finds on the machine. */
const HOST_VARIABLE =
  /^CMAKE_(INSTALL_(FULL_)?[A-Z]+DIR|GENERATOR|ROOT|AR|RANLIB|LINKER|OBJCOPY|MAKE_PROGRAM|PATCH_VERSION|LIBRARY_ARCHITECTURE|(HOST_)?SYSTEM_VERSION|\w+_(COMPILER|COMPILE_FEATURES|FRONTEND_VARIANT|BYTE_ORDER|IMPLICIT_\w+|STANDARD_(COMPUTED_)?DEFAULT))$/;
const PACKAGE_RESULT = /_(FOUND|LIBRAR(Y|IES)|LIBS|INCLUDE_(DIRS?|PATH)|INCLUDES|EXECUTABLE|CFLAGS|LDFLAGS)$/;
