// Turns the declared targets into the model's targets, as CMake's generate step turns them into build rules.
import { basename } from "../../base/paths.js";
import { MAYBE, NO, type Truth, YES } from "../../base/truth.js";
import { libraryImpliedBy } from "../../toolchain/index.js";
import { mentionOf, writtenAt } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { isKnown, textOf, UNKNOWN, type Word } from "../conditional-text.js";
import { isCSource, isHeader, isLibrary, isObject, isSource } from "../file-types.js";
import { forgivenBy, mayBeAnyFlag } from "../flags.js";
import type { CompileFlags, Link, Target, TargetSource } from "../model.js";
import { extensionOf, inRepository, isInBuildFolder, resolve } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { flagWords, sourceFlags, targetFlags } from "./command-line.js";
import { isSet } from "./condition.js";
import { WHOLE_ARCHIVE_OF, type CMakeProject, type DeclaredTarget, OBJECTS_OF, type TargetKind } from "./project.js";
import { outsideCallCause } from "./unknown-commands.js";
import { UNREAD_SOURCES } from "./unread-code.js";
import { UsageRequirements } from "./usage-requirements.js";

export function generateTargets(builder: BuildModelBuilder, project: CMakeProject): void {
  const usages = [...project.targets.values()].map((target) => new UsageRequirements(builder, project, target));
  const built = whereBuilt(builder, usages);
  for (const usage of usages) {
    const { kind } = usage.target;
    const generator = new TargetGenerator(builder, project, usage, built.get(usage.target)!);
    if (isBuilt(kind)) builder.targets.push(generator.generate(kind));
    else if (kind === "interface") generator.listInterfaceSources();
  }
}

const isBuilt = (kind: TargetKind): kind is Target["kind"] => !["interface", "imported", "custom"].includes(kind);
/** The extensions that older CMake tries when a source is named without one. */
const IMPLIED_EXTENSIONS = [".c", ".cc", ".cpp", ".cxx"];

/**
 * The condition under which each target is built. A target with `EXCLUDE_FROM_ALL` is certainly built only if a target
 * in `all` links it.
 */
function whereBuilt(
  builder: BuildModelBuilder,
  usages: readonly UsageRequirements[],
): Map<DeclaredTarget, PresenceCondition> {
  const isExcluded = (target: DeclaredTarget): boolean => isSet(target.property("EXCLUDE_FROM_ALL")) !== NO;
  const needed = new Set<DeclaredTarget | undefined>();
  for (const usage of usages) {
    if (usage.target.when.truth !== YES || isExcluded(usage.target) || !isBuilt(usage.target.kind)) continue;
    for (const { target, when } of usage.dependencies(true)) if (when.truth === YES) needed.add(target);
  }
  const asked = builder.branches.unknown("a target outside of all");
  return new Map(
    usages.map(({ target }) => [
      target,
      isExcluded(target) && !needed.has(target) ? target.when.and(asked) : target.when,
    ]),
  );
}

class TargetGenerator {
  private readonly target: DeclaredTarget;
  private readonly name: string;
  private readonly links: Link[] = [];
  private sourcesComplete = true;
  private linksComplete = true;
  private readonly commandLines = new Map<string, Word[]>();
  private readonly flags = new Map<string, CompileFlags>();

  constructor(
    private readonly builder: BuildModelBuilder,
    private readonly project: CMakeProject,
    private readonly usage: UsageRequirements,
    private readonly built: PresenceCondition,
  ) {
    this.target = usage.target;
    this.name = usage.target.name.replace(/[\uf8f0\uf8f1]/g, "?");
  }

  generate(kind: Target["kind"]): Target {
    const { target, usage } = this;
    const sources = this.sources();
    const linkerWords = [
      ...flagWords(target.property("folder C_FLAGS")),
      ...flagWords(target.property("folder CXX_FLAGS")),
      ...flagWords(target.property("folder LINKER_FLAGS")),
      ...flagWords(target.property("LINK_FLAGS")),
      ...flagWords(target.property("folder LIBRARIES")),
      ...usage.gather("LINK_OPTIONS").map(({ word }) => word),
    ];
    for (const { word, target: linked, when, whole, direct } of usage.dependencies(true)) {
      if (!linked)
        linkerWords.push(
          ...(word.text.startsWith("-") ? flagWords([{ ...word, when }]) : [{ ...word, when, text: `-l${word.text}` }]),
        );
      else if (linked.kind === "imported") this.link("library", linked.name, word, when);
      // An object library's objects go only into a target that links it directly.
      else if (isBuilt(linked.kind) && (linked.kind !== "objects" || direct))
        this.link("target", linked.name, word, when, whole);
    }
    for (const word of linkerWords) this.linkExternal(word);
    const unread = anyOf(target.property(UNREAD_SOURCES));
    if (unread.truth !== NO)
      this.links.push({ kind: "library", name: "?", ...this.built.and(unread).describe(), hasUnknownSources: true });
    const forgives = forgivenBy(linkerWords);
    const optimizesWhole = isSet(target.property("INTERPROCEDURAL_OPTIMIZATION")) !== NO;
    return {
      name: this.name,
      kind,
      at: mentionOf(target.at),
      ...this.built.describe(),
      sources,
      sourcesComplete: this.sourcesComplete,
      links: this.links,
      linksComplete: this.linksComplete,
      forgives: { ...forgives, unusedCode: forgives.unusedCode || optimizesWhole },
      unity: isSet(target.property("UNITY_BUILD")) !== NO,
    };
  }

  /**
   * Lists an interface library's sources. Whoever links the library compiles them, and may be outside the repository.
   */
  listInterfaceSources(): void {
    const linked = this.target.when.and(this.builder.branches.unknown(`a user of ${this.target.name}`));
    for (const word of this.usage.own("INTERFACE_SOURCES")) {
      const path = inRepository(resolve(this.target.folder.source, word.text));
      if (path && isSource(path) && this.builder.tree.has(path))
        this.builder.addListing(path, word.at ?? this.target.at, linked.and(word.when));
    }
  }

  private link(kind: Link["kind"], name: string, { at }: Word, when: PresenceCondition, whole = false): void {
    const link = { kind, name, at: at && mentionOf(at), ...this.built.and(when).describe() };
    this.links.push(whole ? { ...link, whole } : link);
  }

  private linkExternal(word: Word): void {
    const name = word.text.replace(/^-l/, "").replace(WHOLE_ARCHIVE_OF, "");
    const isOwnFile = inRepository(name) !== undefined;
    if (mayBeActive(word) && (name.startsWith(UNKNOWN) || isOwnFile)) this.linksComplete = false;
    const implied = libraryImpliedBy(word.text);
    if (!word.text.startsWith("-l") && implied === undefined) return;
    const plain = implied ?? (isLibrary(name) ? basename(name).replace(/^lib|\..*$/g, "") : name);
    this.link("library", isKnown(plain) || !word.at ? plain : writtenAt(word.at), word, word.when);
  }

  private sources(): TargetSource[] {
    const { builder, target } = this;
    const found = new Map<string, PresenceCondition>();
    for (const { owner, word } of this.usage.gather("SOURCES")) {
      const objects = word.text.split(OBJECTS_OF)[1];
      if (objects !== undefined) {
        const linked = this.project.find(objects)[0]?.target;
        if (linked) this.link("target", linked.name, word, word.when);
        else if (mayBeActive(word)) this.sourcesComplete = false;
        continue;
      }
      const written = this.locate(resolve(owner.folder.source, word.text));
      const path = this.sourceIn(written, word);
      const header = isHeader(written) && isKnown(written) ? inRepository(written) : undefined;
      if (header !== undefined && !isInBuildFolder(header) && this.isMarked(written, "GENERATED") === NO)
        builder.addListing(header, word.at ?? target.at, this.built.and(word.when), target.name);
      if (path === undefined) continue;
      const when = word.when.and(this.whereCompiled(written));
      builder.addListing(path, word.at ?? target.at, this.built.and(when), target.name);
      found.set(written, when.or(found.get(written) ?? NEVER));
    }
    if (isSet(target.property("AUTOMOC")) !== NO) this.sourcesComplete = false;
    return [...found].map(([path, when]) => ({
      path: inRepository(path)!,
      ...this.built.and(when).describe(),
      flags: this.flagsFor(path, when),
    }));
  }

  private locate(path: string): string {
    const inside = inRepository(path);
    if (inside === undefined || this.builder.tree.has(inside)) return path;
    return path + (IMPLIED_EXTENSIONS.find((extension) => this.builder.tree.has(inside + extension)) ?? "");
  }

  /**
   * The path from the root, if an entry of `SOURCES` is a source in the repository. If the entry is something else that
   * may be compiled or linked, such as a generated file, the target's sources are marked as incomplete.
   */
  private sourceIn(written: string, word: Word): string | undefined {
    const { builder } = this;
    const path = inRepository(written);
    const hasLanguage = this.project.sourceProperties(written)?.get("LANGUAGE").length;
    const isOpen = !isKnown(basename(written)) && !isKnown(extensionOf(written) || basename(written));
    if (!isOpen && !isSource(written) && !isObject(written) && (!hasLanguage || isHeader(written))) return undefined;
    const isOwn = path !== undefined && isKnown(path) && !isInBuildFolder(path) && !isObject(path);
    const isGenerated =
      isOwn &&
      !builder.tree.has(path) &&
      (builder.isGenerated(path) || builder.tree.inSubmodule(path) || this.isMarked(written, "GENERATED") !== NO);
    if (isOwn && !isGenerated) return path;
    if (!mayBeActive(word)) return undefined;
    this.sourcesComplete = false;
    if (isKnown(written) || isInBuildFolder(written) || builder.tree.inSubmodule(path ?? "")) return undefined;
    // An outside command compiles the sources and folders that it is given, which are recorded at its call.
    if (!this.project.outsideCalls.has(word.at)) builder.markUnreadAt(written);
    if (written.includes(UNKNOWN)) this.skip(word, "sources");
    return undefined;
  }

  /** Records the word that makes the target's sources or flags unknown. */
  private skip({ at }: Word, what: "sources" | "flags"): void {
    if (!at) return;
    const cause = this.project.outsideCalls.has(at)
      ? outsideCallCause(at)
      : `gives ${this.name} ${what} that could not be worked out`;
    this.builder.skipStatement(at, cause, { target: this.name });
  }

  private isMarked(path: string, property: string): Truth {
    return isSet(this.usage.evaluate(this.project.sourceProperties(path)?.get(property) ?? []));
  }

  private whereCompiled(path: string): PresenceCondition {
    const skipped = this.isMarked(path, "HEADER_FILE_ONLY");
    return skipped === NO ? ALWAYS : this.builder.branches.fresh(skipped === YES ? NO : MAYBE, "NOT HEADER_FILE_ONLY");
  }

  private flagsFor(path: string, context: PresenceCondition): CompileFlags {
    const properties = this.project.sourceProperties(path);
    const chosen = textOf(this.usage.evaluate(properties?.get("LANGUAGE") ?? []));
    const language = chosen === "C" || (chosen !== "CXX" && (isCSource(path) || /\.s$/i.test(path))) ? "C" : "CXX";
    const key = `${language} ${context.id} ${properties ? path : ""}`;
    if (!this.commandLines.has(language))
      this.commandLines.set(language, targetFlags(this.usage, language, this.builder.configuration.platform));
    if (!this.flags.has(key)) {
      const shared = this.commandLines
        .get(language)!
        .filter(({ text }) => !text.startsWith("-include") || this.isMarked(path, "SKIP_PRECOMPILE_HEADERS") === NO);
      const words = [...shared, ...(properties ? sourceFlags(this.usage, properties, language) : [])];
      this.builder.budget.spend(words.length);
      for (const word of words) if (mayBeAnyFlag(word)) this.skip(word, "flags");
      const override = chosen === "C" ? "c" : chosen === "CXX" ? "c++" : undefined;
      const { copiesHeaders } = this.project;
      this.flags.set(
        key,
        this.builder.flags.flagsOf({
          words,
          folder: this.target.folder.binary,
          context,
          language: override,
          copiesHeaders,
        }),
      );
    }
    return this.flags.get(key)!;
  }
}
