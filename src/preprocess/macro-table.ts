// What each macro is at each moment of a replay.
import { once, remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { Builds, CompileCommand } from "../buildsystem/index.js";
import type { Files, Ownership } from "../index/index.js";
import { looksLikeGuard, type MacroDefinition, normalizeBody } from "../syntax/index.js";
import {
  type Configuration,
  isImplementationMacro,
  mayDefineMacro,
  platformDefining,
  predefinedMacro,
  standardMacroValue,
  toolchainOf,
} from "../toolchain/index.js";
import { type MacroEvent, MacroEvents } from "./macro-events.js";

export interface MacroTableInputs {
  readonly files: Files;
  readonly ownership: Ownership;
  readonly builds: Builds;
  readonly configuration: Configuration;
}

/** The text, `false` for undefined, `null` for unknown, and `undefined` when nothing outside the files speaks of it. */
type Given = string | false | null | undefined;

/** Units that are compiled alike share their answers. */
const givenIn = once<MacroTableInputs, Map<string, Map<string, Given>>>(() => new Map());

export class MacroTable {
  readonly events: MacroEvents;
  /** The standard headers so far, and whether a header that we cannot see may have defined macros. */
  readonly standardHeaders = new Set<string>();
  external: "none" | "system" | "any" = "none";
  private readonly given: Map<string, Given>;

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
    this.given = remember(givenIn(inputs), key.join("\0"), () => new Map<string, Given>());
  }

  /** Now, while the replay runs. `isGuard` is for a macro that nothing outside would define. */
  isDefined(name: string, isGuard = false): Truth {
    const assumed = this.command.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? NO : YES;
    const events = this.events.get(name);
    if (!events) return this.initially(name, isGuard);
    const last = events[events.length - 1]!;
    if (last.certainty === YES) return last.text === undefined ? NO : YES;
    const sure = events.findLastIndex(({ certainty }) => certainty === YES);
    const start = sure < 0 ? this.initially(name, isGuard) : events[sure]!.text === undefined ? NO : YES;
    return events.slice(sure + 1).every(({ text }) => (text === undefined ? NO : YES) === start) ? start : MAYBE;
  }

  /** Now, when it is certain. */
  textOf(name: string): string | undefined {
    const assumed = this.command.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? undefined : ` ${assumed}`;
    const last = this.events.get(name)?.at(-1);
    if (last) return last.certainty === YES ? last.text : undefined;
    const given = this.givenAs(name);
    if (typeof given === "string") return ` ${given}`;
    const limit = given === undefined ? standardMacroValue(name, this.command.platform) : undefined;
    return limit !== undefined && this.mayBeStandard(name) ? ` ${limit}` : undefined;
  }

  /** The `#define`s that may be in force at a moment, latest first. */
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

  /** What code at that moment is expanded with. The compiler's own macros are left as they are written. */
  definitionAt(name: string, sequence: number): MacroDefinition | undefined {
    if (!this.events.has(name)) {
      const given = this.inputs.configuration.defines.get(name) ?? this.command.flags.defines.get(name);
      return typeof given === "string" ? { text: ` ${given}`, doubtful: false } : undefined;
    }
    const candidates = this.inForce(name, sequence);
    const [latest] = candidates;
    if (!latest) return undefined;
    const text = latest.text!;
    if (latest.certainty === YES) return { text, doubtful: false };
    // A macro that code relies on is defined one way or another, unless it stands in for a real name.
    const standsIn = candidates.at(-1)!.certainty !== YES && /[a-z]/.test(name);
    return {
      text,
      doubtful: standsIn || candidates.some((other) => normalizeBody(other.text!) !== normalizeBody(text)),
    };
  }

  /** Whether the configuration, the build or the compiler may define it. */
  mayBeGiven(name: string): boolean {
    const given = this.command.assumed?.get(name) ?? this.givenAs(name);
    return given !== undefined && given !== false;
  }

  private initially(name: string, isGuard: boolean): Truth {
    const given = this.givenAs(name);
    if (given !== undefined) return given === null ? MAYBE : given === false ? NO : YES;
    if (isGuard) return NO;
    if (this.inputs.files.defining(name).size === 0)
      return this.textOf(name) !== undefined ? YES : this.isOtherCompilersMacro(name) ? NO : MAYBE;
    if (looksLikeGuard(name, "")) return NO;
    if (
      this.external === "any" ||
      (this.external === "system" && (name.startsWith("_") || this.isDefinedOnlyInVendoredCode(name)))
    )
      return MAYBE;
    return this.mayBeStandard(name) ? MAYBE : NO;
  }

  /** A reserved name that neither the compiler, its headers nor a build that we can follow defines. No table has them all. */
  private isOtherCompilersMacro(name: string): boolean {
    const { flags, platform, target } = this.command;
    const isFollowed = toolchainOf(platform).hasExactMacroTable && flags.complete && target !== undefined;
    return isFollowed && this.external === "none" && isImplementationMacro(name) && !this.mayBeStandard(name);
  }

  /** Only a bundled library defines it, and the header that we cannot see may be that library's own. */
  private isDefinedOnlyInVendoredCode(name: string): boolean {
    const { files, ownership } = this.inputs;
    return [...files.defining(name)].every((path) => ownership.isVendored(path));
  }

  private mayBeStandard(name: string): boolean {
    return mayDefineMacro(this.standardHeaders, name, this.command.language);
  }

  private givenAs(name: string): Given {
    const known = this.given.get(name);
    if (known !== undefined) return known;
    return remember(this.given, name, () => {
      const { flags, language, platform, system } = this.command;
      const configured = this.inputs.configuration.defines.get(name);
      if (configured !== undefined) return configured;
      if (flags.defines.has(name)) return flags.defines.get(name);
      // A project says what it is not built for by assuming another platform's macro.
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
