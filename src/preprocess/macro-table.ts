// Tracks whether each macro is defined, and as what, at each point of a translation unit.
import { countBelow, memoize, remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { Builds, CompileCommand } from "../buildsystem/index.js";
import type { Files, Ownership } from "../index/index.js";
import { looksLikeGuard, type MacroDefinition, normalizeBody, standInMacro } from "../syntax/index.js";
import {
  type Configuration,
  definesFrameworkMacro,
  isImplementationMacro,
  mayDefineMacro,
  platformDefining,
  predefinedMacro,
  standardMacroValue,
  toolchainOf,
} from "../toolchain/index.js";
import type { FileInstance, Inclusion } from "./file-instance.js";
import { type MacroEvent, MacroEvents } from "./macro-events.js";
import { commonSpecifiers } from "./specifier-macros.js";

export interface MacroTableInputs {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly configuration: Configuration;
}

/**
 * How the configuration, the build or the compiler defines a macro: its replacement text, `false` if the macro is not
 * defined, `null` if that is unknown, or `undefined` if none of them mentions the macro.
 */
type InitialDefinition = string | false | null | undefined;

/** Compile commands with the same language, platform, build system and flags share one cache of these definitions. */
const initialDefinitionsIn = memoize<MacroTableInputs, Map<string, Map<string, InitialDefinition>>>(() => new Map());

/** YES after a `#define`, and NO after an `#undef`. */
const isDefinedAfter = ({ text }: MacroEvent): Truth => (text === undefined ? NO : YES);

export class MacroTable {
  readonly events: MacroEvents;
  /** The standard headers that have been included so far. */
  readonly standardHeaders = new Set<string>();
  /** Which macros the external headers included so far may have defined: none, the system's, or any at all. */
  external: "none" | "system" | "any" = "none";
  /** The includes of external headers so far, in order. */
  readonly externalInclusions: Inclusion[] = [];
  private readonly initialDefinitions: Map<string, InitialDefinition>;
  /** The first sequence number in, and the first after, each outermost undecided branch that has ended, in order. */
  private readonly undecidedBounds: number[] = [];
  /** For each framework's macro, where the first header is included that defines it, and the first that may. */
  private readonly frameworkMacros = new Map<string, { readonly surely: number; readonly maybe: number }>();
  private readonly specifierMacros = new Map<string, MacroDefinition | undefined>();

  constructor(
    private readonly inputs: MacroTableInputs,
    private readonly command: CompileCommand,
  ) {
    this.events = new MacroEvents(inputs.files.blobs);
    const { language, platform, system, flags } = command;
    const key = [
      language,
      platformDefining(command.assumed) ?? platform,
      system?.entry,
      flags.standard,
      JSON.stringify([...flags.defines]),
    ];
    this.initialDefinitions = remember(
      initialDefinitionsIn(inputs),
      key.join("\0"),
      () => new Map<string, InitialDefinition>(),
    );
  }

  /**
   * Whether the macro is defined at the point that preprocessing has reached. With `isGuard` the macro is an include
   * guard, which no external header is expected to define. With `reading`, the answer presumes that this point of
   * that open file is reached.
   */
  isDefined(name: string, isGuard = false, reading?: FileInstance): Truth {
    // A value that is assumed in order to check an inactive branch overrides every `#define` and `#undef`.
    const assumed = this.command.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? NO : YES;
    const events = this.events.get(name);
    if (!events) return this.isInitiallyDefined(name, isGuard);
    const last = events[events.length - 1]!;
    if (this.isSure(last, reading)) return isDefinedAfter(last);
    // Start from the last certain state. It still holds if every uncertain event since then would leave it the same.
    const lastSure = events.findLastIndex((event) => this.isSure(event, reading));
    const start = lastSure < 0 ? this.isInitiallyDefined(name, isGuard) : isDefinedAfter(events[lastSure]!);
    return events.slice(lastSure + 1).every((event) => isDefinedAfter(event) === start) ? start : MAYBE;
  }

  /** The macro's definition at the point that preprocessing has reached. Returns undefined unless it is certain. */
  textOf(name: string, reading?: FileInstance): string | undefined {
    const assumed = this.command.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? undefined : ` ${assumed}`;
    const last = this.events.get(name)?.at(-1);
    if (last) return this.isSure(last, reading) ? last.text : undefined;
    const initial = this.initialDefinition(name);
    if (typeof initial === "string") return ` ${initial}`;
    const limit = initial === undefined ? standardMacroValue(name, this.command.platform) : undefined;
    return limit !== undefined && this.mayBeStandard(name) ? ` ${limit}` : undefined;
  }

  /** Records that an undecided branch, or a file that may be the wrong one, has ended. */
  leaveUndecided(first: number, last: number): void {
    const bounds = this.undecidedBounds;
    while (bounds.length > 0 && bounds.at(-2)! >= first) bounds.length -= 2;
    bounds.push(first, last + 1);
  }

  /** The `#define`s that may be in force just before a sequence number, latest first. */
  inForce(name: string, sequence: number): MacroEvent[] {
    const found: MacroEvent[] = [];
    const events = this.events.get(name) ?? [];
    for (let i = events.length - 1; i >= 0; i--) {
      const event = events[i]!;
      if (event.sequence >= sequence) continue;
      if (event.text !== undefined) found.push(event);
      if (event.certainty === YES) break;
    }
    return found;
  }

  /**
   * The definition with which to expand code at a sequence number, or undefined to leave the name as it is written. Of
   * the compiler's predefined macros, only `__cplusplus` is expanded, which tells the parser the standard.
   */
  definitionAt(name: string, sequence: number): MacroDefinition | undefined {
    if (!this.events.has(name)) {
      const initial =
        name === "__cplusplus"
          ? this.initialDefinition(name)
          : (this.inputs.configuration.defines.get(name) ?? this.command.flags.defines.get(name));
      return typeof initial === "string" ? { text: ` ${initial}`, isUncertain: false } : this.standInAt(name, sequence);
    }
    const candidates = this.inForce(name, sequence);
    const [latest] = candidates;
    if (!latest) return undefined;
    const text = latest.text!;
    if (latest.certainty === YES) return { text, isUncertain: false };
    // If code uses a macro that is only maybe defined, assume that it is defined. The exception is a name with
    // lower-case letters, which may be a real function or type otherwise:
    //   #ifndef HAVE_STRDUP
    //   #define strdup my_strdup
    const mayBeRealName = candidates.at(-1)!.certainty !== YES && /[a-z]/.test(name);
    if (mayBeRealName) return { text, isUncertain: true };
    if (candidates.every((other) => normalizeBody(other.text!) === normalizeBody(text)))
      return { text, isUncertain: false };
    const key = `${name} ${sequence}`;
    if (!this.specifierMacros.has(key)) {
      // This placeholder ends the recursion if a definition leads back to the macro.
      this.specifierMacros.set(key, undefined);
      const texts = candidates.map((each) => each.text!);
      this.specifierMacros.set(
        key,
        commonSpecifiers(texts, (inner) => this.definitionAt(inner, sequence)),
      );
    }
    return this.specifierMacros.get(key) ?? { text, isUncertain: true };
  }

  /** Whether the configuration, the build or the compiler may define the macro. */
  mayBePredefined(name: string): boolean {
    const initial = this.command.assumed?.get(name) ?? this.initialDefinition(name);
    return initial !== undefined && initial !== false;
  }

  /**
   * Whether the directive is surely run, or is run whenever the current point of the file `reading` is reached. A
   * directive from before that file does not count: the file is read only once for all its undecided includes.
   */
  private isSure({ certainty, isGuess, sequence }: MacroEvent, reading: FileInstance | undefined): boolean {
    if (certainty === YES) return true;
    if (!reading || isGuess || sequence < reading.start) return false;
    // After an odd number of bounds, an undecided branch has started and not ended.
    return countBelow(this.undecidedBounds, sequence + 1) % 2 === 0;
  }

  /**
   * The stand-in for a macro of GLib or Qt. It is certain after a header of that framework which defines the macro, and
   * uncertain after a header of which we know nothing.
   */
  private standInAt(name: string, sequence: number): MacroDefinition | undefined {
    const text = standInMacro(name, this.command.language);
    if (text === undefined) return undefined;
    const firstWith = (answer: true | undefined): number =>
      this.externalInclusions.find(({ include }) => definesFrameworkMacro(include.name, name) === answer)?.sequence ??
      Infinity;
    const { surely, maybe } = remember(this.frameworkMacros, name, () => ({
      surely: firstWith(true),
      maybe: firstWith(undefined),
    }));
    return Math.min(surely, maybe) < sequence ? { text, isUncertain: surely >= sequence } : undefined;
  }

  /** Whether the macro is defined when no `#define` or `#undef` in the translation unit has decided that. */
  private isInitiallyDefined(name: string, isGuard: boolean): Truth {
    const initial = this.initialDefinition(name);
    if (initial === null) return MAYBE;
    if (initial !== undefined) return initial === false ? NO : YES;
    if (isGuard) return NO;
    // Code that tests a macro which no file of the repository defines expects it from outside: from a flag or a header
    // that we cannot see. So it may be defined.
    if (this.inputs.files.defining(name).size === 0) {
      const isStandardLimit = this.textOf(name) !== undefined;
      if (isStandardLimit) return YES;
      return this.isOtherCompilersMacro(name) ? NO : MAYBE;
    }
    // A macro that the repository defines is taken to be its own, and none of those `#define`s is surely reached. So it
    // starts out undefined, unless an external or standard header that was included may define the same name.
    if (looksLikeGuard(name, "")) return NO;
    const mayBeExternal =
      this.external === "any" ||
      (this.external === "system" && (name.startsWith("_") || this.isDefinedOnlyInVendoredCode(name)));
    return mayBeExternal || this.mayBeStandard(name) ? MAYBE : NO;
  }

  /**
   * Whether the name is reserved, and neither this compiler, its headers nor a fully understood command line defines
   * it. Such a macro is taken to belong to another compiler, since no table could list all of those.
   */
  private isOtherCompilersMacro(name: string): boolean {
    const { flags, platform, target } = this.command;
    const isFullyKnown = toolchainOf(platform).hasExactMacroTable && flags.complete && target !== undefined;
    return isFullyKnown && this.external === "none" && isImplementationMacro(name) && !this.mayBeStandard(name);
  }

  /** Whether only a vendored library defines the macro. An external header may be another copy of that library. */
  private isDefinedOnlyInVendoredCode(name: string): boolean {
    const { files, ownership } = this.inputs;
    return [...files.defining(name)].every((path) => ownership.isVendored(path));
  }

  /** Whether one of the standard headers included so far may define the macro. */
  private mayBeStandard(name: string): boolean {
    return mayDefineMacro(this.standardHeaders, name, this.command.language);
  }

  private initialDefinition(name: string): InitialDefinition {
    const known = this.initialDefinitions.get(name);
    if (known !== undefined) return known;
    return remember(this.initialDefinitions, name, () => {
      const { flags, language, platform, system } = this.command;
      const configured = this.inputs.configuration.defines.get(name);
      if (configured !== undefined) return configured;
      if (flags.defines.has(name)) return flags.defines.get(name);
      // Assuming another platform's macro, such as `_WIN32`, selects all the predefined macros of that platform.
      const predefined = predefinedMacro(
        name,
        language,
        platformDefining(this.command.assumed) ?? platform,
        flags.standard,
      );
      if (predefined !== undefined) return predefined;
      return (system ? [system] : this.inputs.builds.systems).some(({ unsettledMacros }) =>
        unsettledMacros.includes(name),
      )
        ? null
        : undefined;
    });
  }
}
