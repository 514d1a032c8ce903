// What each macro is at each moment of a replay.
import { once, remember } from "../base/collections.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { Builds } from "../buildsystem/builds.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Files } from "../index/files.js";
import type { Ownership } from "../index/ownership.js";
import { looksLikeGuard } from "../syntax/include-guard.js";
import { essenceOf, type MacroDefinition } from "../syntax/macro.js";
import type { Configuration } from "../toolchain/configuration.js";
import { platformDefining } from "../toolchain/platform-names.js";
import { toolchainOf } from "../toolchain/platforms.js";
import { isImplementationMacro, predefinedMacro } from "../toolchain/predefined.js";
import { mayDefineMacro, standardMacroValue } from "../toolchain/standard-library.js";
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
  unseen: "none" | "system" | "any" = "none";
  private readonly given: Map<string, Given>;

  constructor(
    private readonly inputs: MacroTableInputs,
    private readonly unit: Unit,
  ) {
    this.events = new MacroEvents(inputs.files.blobs);
    const { language, platform, system, flags } = unit;
    const key = [
      language,
      platformDefining(unit.assumed) ?? platform,
      system?.entry,
      flags.standard,
      JSON.stringify([...flags.defines]),
    ];
    this.given = remember(givenIn(inputs), key.join("\0"), () => new Map<string, Given>());
  }

  /** Now, while the replay runs. `isGuard` is for a macro that nothing outside would define. */
  isDefined(name: string, isGuard = false): Truth {
    const assumed = this.unit.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? NO : YES;
    const events = this.events.get(name);
    if (!events) return this.initially(name, isGuard);
    const last = events[events.length - 1]!;
    if (last.truth === YES) return last.text === undefined ? NO : YES;
    const sure = events.findLastIndex(({ truth }) => truth === YES);
    const start = sure < 0 ? this.initially(name, isGuard) : events[sure]!.text === undefined ? NO : YES;
    return events.slice(sure + 1).every(({ text }) => (text === undefined ? NO : YES) === start) ? start : MAYBE;
  }

  /** Now, when it is certain. */
  textOf(name: string): string | undefined {
    const assumed = this.unit.assumed?.get(name);
    if (assumed !== undefined) return assumed === false ? undefined : ` ${assumed}`;
    const last = this.events.get(name)?.at(-1);
    if (last) return last.truth === YES ? last.text : undefined;
    const given = this.givenAs(name);
    if (typeof given === "string") return ` ${given}`;
    const limit = given === undefined ? standardMacroValue(name, this.unit.platform) : undefined;
    return limit !== undefined && this.mayBeStandard(name) ? ` ${limit}` : undefined;
  }

  /** The `#define`s that may be in force at a moment, latest first. */
  inForce(name: string, time: number): MacroEvent[] {
    const found: MacroEvent[] = [];
    const events = this.events.get(name) ?? [];
    for (let i = events.length - 1; i >= 0; i--) {
      const event = events[i]!;
      if (event.time >= time) continue;
      if (event.text !== undefined) found.push(event);
      if (event.truth === YES) break;
    }
    return found;
  }

  /** What code at that moment is expanded with. The compiler's own macros are left as they are written. */
  definitionAt(name: string, time: number): MacroDefinition | undefined {
    if (!this.events.has(name)) {
      const given = this.inputs.configuration.defines.get(name) ?? this.unit.flags.defines.get(name);
      return typeof given === "string" ? { text: ` ${given}`, doubtful: false } : undefined;
    }
    const candidates = this.inForce(name, time);
    const [latest] = candidates;
    if (!latest) return undefined;
    const text = latest.text!;
    if (latest.truth === YES) return { text, doubtful: false };
    // A macro that code relies on is defined one way or another, unless it stands in for a real name.
    const standsIn = candidates.at(-1)!.truth !== YES && /[a-z]/.test(name);
    return { text, doubtful: standsIn || candidates.some((other) => essenceOf(other.text!) !== essenceOf(text)) };
  }

  /** Whether the configuration, the build or the compiler may define it. */
  mayBeGiven(name: string): boolean {
    const given = this.unit.assumed?.get(name) ?? this.givenAs(name);
    return given !== undefined && given !== false;
  }

  private initially(name: string, isGuard: boolean): Truth {
    const given = this.givenAs(name);
    if (given !== undefined) return given === null ? MAYBE : given === false ? NO : YES;
    if (isGuard) return NO;
    if (this.inputs.files.defining(name).size === 0)
      return this.textOf(name) !== undefined ? YES : this.isAnotherCompilers(name) ? NO : MAYBE;
    if (looksLikeGuard(name, "")) return NO;
    if (this.unseen === "any" || (this.unseen === "system" && (name.startsWith("_") || this.isALibrarys(name))))
      return MAYBE;
    return this.mayBeStandard(name) ? MAYBE : NO;
  }

  /** A reserved name that neither the compiler, its headers nor a build that we can follow defines. No table has them all. */
  private isAnotherCompilers(name: string): boolean {
    const { flags, platform, target } = this.unit;
    const isFollowed = toolchainOf(platform).hasExactMacroTable && flags.complete && target !== undefined;
    return isFollowed && this.unseen === "none" && isImplementationMacro(name) && !this.mayBeStandard(name);
  }

  /** Only a bundled library defines it, and the header that we cannot see may be that library's own. */
  private isALibrarys(name: string): boolean {
    const { files, ownership } = this.inputs;
    return [...files.defining(name)].every((path) => ownership.isVendored(path));
  }

  private mayBeStandard(name: string): boolean {
    return mayDefineMacro(this.standardHeaders, name, this.unit.language);
  }

  private givenAs(name: string): Given {
    const known = this.given.get(name);
    if (known !== undefined) return known;
    return remember(this.given, name, () => {
      const { flags, language, platform, system } = this.unit;
      const configured = this.inputs.configuration.defines.get(name);
      if (configured !== undefined) return configured;
      if (flags.defines.has(name)) return flags.defines.get(name);
      // A project says what it is not built for by assuming another platform's macro.
      const predefined = predefinedMacro(
        name,
        language,
        platformDefining(this.unit.assumed) ?? platform,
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
