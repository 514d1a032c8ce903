// Where the CMake interpreter stands: the guard that it runs under, and the variables as seen from there.
import { dirname } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { type CMakePlatform, cmakePlatformOf, isCMakePlatformVariable } from "../../toolchain/cmake-platform.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { ALWAYS, type PresenceCondition, NEVER } from "../presence-condition.js";
import type { BuildFileSpan } from "../build-file.js";
import { absolute, BUILD_FOLDER, inRepository, resolve } from "../paths.js";
import {
  alternatives,
  compute,
  given,
  isKnown,
  literal,
  EXTERNAL,
  type TextPiece,
  sizeOf,
  textOf,
  under,
  UNKNOWN,
  placeholderFor,
  type ConditionalText,
} from "../conditional-text.js";
import { type ExpandedArg, concatLists, unquotedArgs } from "./arguments.js";
import { initialCache, initialScope } from "./initial-variables.js";
import type { ParsedArgument, ArgumentPart, VariableReference } from "./parse.js";
import { type CMakeDirectory, CMakeProject, PropertyMap } from "./project.js";
import type { CMakeScope, CMakeVariable } from "./variables.js";

/** Variables that CMake or one of its modules sets from what it finds on the machine. */
const HOST_VARIABLE =
  /^CMAKE_(INSTALL_(FULL_)?[A-Z]+DIR|GENERATOR|ROOT|AR|RANLIB|LINKER|OBJCOPY|MAKE_PROGRAM|PATCH_VERSION|LIBRARY_ARCHITECTURE|(HOST_)?SYSTEM_VERSION|\w+_(COMPILER|COMPILE_FEATURES|FRONTEND_VARIANT|BYTE_ORDER|IMPLICIT_\w+|STANDARD_(COMPUTED_)?DEFAULT))$/;
const PACKAGE_RESULT = /_(FOUND|LIBRAR(Y|IES)|LIBS|INCLUDE_(DIRS?|PATH)|INCLUDES|EXECUTABLE|CFLAGS|LDFLAGS)$/;

export class CMakeState {
  readonly project = new CMakeProject();
  /** What CMake would find out about the platform, or `undefined` if that is unknown. */
  readonly platform: CMakePlatform | undefined;
  readonly cache: CMakeScope;
  scope: CMakeScope;
  folder: CMakeDirectory;
  when = ALWAYS;
  /** The arguments of the macro that is running. They are no variables, and only `${name}` sees them. */
  macroArguments?: ReadonlyMap<string, ConditionalText>;
  /** The lower-case names of outside packages, whose variables start with them. */
  readonly packages = new Set<string>();
  /** Where code ran that was not read, and that may have set any variable. */
  unreadCode = NEVER;
  /** Where a folder was added that was not read, and that may have declared any target. */
  unreadTargets = NEVER;
  /** The version whose policies are in force, and the policies set by name. */
  policyVersion = "2.8";
  readonly policies = new Map<string, boolean>();
  /** Inside a loop that runs an unknown number of times. */
  inUnboundedLoop = false;
  /** Whether something was read, since this was last cleared, that an option or another platform could change. */
  dependsOnConfiguration = false;

  constructor(readonly builder: BuildModelBuilder) {
    this.platform = cmakePlatformOf(builder.configuration.platform);
    this.scope = initialScope(builder.branches, this.platform);
    this.cache = initialCache(builder.configuration.options, this.platform);
    const source = absolute(dirname(builder.entry));
    this.folder = { source, binary: `${source}/${BUILD_FOLDER}`, properties: new PropertyMap(), targets: [] };
  }

  /** Whether the default build may be running this. */
  get mayBeActive(): boolean {
    return this.when.truth !== NO;
  }

  lookUp(name: string): CMakeVariable {
    const normal = this.scope.get(name);
    let defined = normal.defined.given(this.when);
    let value = given(normal.value, this.when);
    const isGiven = this.scope.isLocal(name) || (value.length > 0 && value.every(({ bound }) => bound));
    this.dependsOnConfiguration ||= !isGiven || value.some(({ when }) => when !== ALWAYS);
    if (defined === ALWAYS) return { value, defined };
    const cached = this.cache.get(name);
    value = [...value, ...under(given(cached.value, this.when), defined.not())];
    defined = defined.or(cached.defined.given(this.when));
    const unset = defined.truth === YES ? [] : under(this.externalValue(name), defined.not());
    if (unset.length === 0) return { value, defined };
    return {
      value: [...value, ...unset],
      defined: defined.or(unset[0]!.when.and(this.builder.branches.unknown(name))),
    };
  }

  /** What a variable may hold that none of the project's files set. */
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

  /** Leaves the guards of the earlier elements as they are, which setting the longer list would not. */
  append(name: string, list: ConditionalText): void {
    const { value, defined } = this.scope.get(name);
    const when = this.when.given(this.scope.context);
    // Where the scope lacks the variable, the list starts from the cache or from what was not read.
    let start: ConditionalText = [];
    this.within(defined.not(), () => (start = under(this.get(name), when.unless(defined))));
    const added = under(this.inUnboundedLoop ? concatLists(list, literal(UNKNOWN)) : list, when);
    this.scope.put(name, { value: concatLists([...start, ...value], added), defined: defined.or(when) });
  }

  /** Sets the variable that an argument names. */
  assign(name: ConditionalText, value: ConditionalText | undefined): void {
    this.forEachText(name, (text) => this.set(text, value));
  }

  within(condition: PresenceCondition, run: () => void): void {
    const outer = this.when;
    this.when = outer.and(condition);
    if (this.when !== NEVER) run();
    this.when = outer;
  }

  /** Runs once for each spelling of a value, under the guard of that spelling. */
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

  /** The current folder, from the repository's root. */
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
    const spelling = this.expandParts(name);
    return spelling.every(({ when }) => when === ALWAYS) ? read(textOf(spelling)) : compute([spelling], read);
  }
}
