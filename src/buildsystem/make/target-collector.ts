// Turns the steps of a Make build into targets: which objects, from which sources, go into each program and library.
import { append } from "../../base/collections.js";
import { basename, dirname, withoutExtension } from "../../base/paths.js";
import { MAYBE, NO } from "../../base/truth.js";
import {
  type CompilerDefaults,
  compilerDefaultsOf,
  isCxxDriver,
  libraryNameOf,
  linksLibrary,
  linksPlugin,
  linksRelocatable,
  linksShared,
  mentionsIncludePathVariable,
  passesLinkerInput,
  platformOfCompiler,
  startsArchiveGroup,
  wholeArchiveSetting,
} from "../../toolchain/index.js";
import { type BuildFileSpan, mentionOf, writtenAt } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { EXTERNAL, isKnown, UNKNOWN, type Word } from "../conditional-text.js";
import { isHeader, isLibrary, isObject, isSource } from "../file-types.js";
import { forgivenBy, languageFor, mayBeAnyFlag } from "../flags.js";
import type { CompileFlags, Link, Target } from "../model.js";
import { inRepository, resolve } from "../paths.js";
import { mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import type { RuleWalker } from "./rule-walker.js";
import { type BuildStep, isInput } from "./steps.js";

export class TargetCollector {
  /** The steps that write each file, the most certain first. */
  private readonly producers = new Map<string, BuildStep[]>();
  private readonly used = new Set<string>();
  private readonly listed = new Set<string>();
  /** True if a makefile names a variable such as `CPATH`, from which the compiler takes more include folders. */
  private readonly setsSearchPath: boolean;
  private readonly compilerDefaults: CompilerDefaults | undefined;

  constructor(
    private readonly builder: BuildModelBuilder,
    private readonly walker: RuleWalker,
  ) {
    this.compilerDefaults = compilerDefaultsOf(builder.configuration.platform);
    this.setsSearchPath = [...builder.files.values()].some(({ text }) => mentionsIncludePathVariable(text));
    for (const step of walker.steps.toSorted((a, b) => whereRun(b).truth - whereRun(a).truth)) {
      if (whereRun(step) !== NEVER) append(this.producers, step.output, step);
    }
  }

  collect(): void {
    const { builder, walker } = this;
    for (const output of this.producers.keys()) {
      const steps = this.stepsFor(output, "link", "archive");
      if (steps.length > 0) this.addTarget(steps);
    }
    for (const output of this.producers.keys()) {
      const [step] = this.used.has(output) ? [] : this.stepsFor(output, "compile");
      if (step) this.addTarget([{ ...step, words: [{ text: output, when: step.when, at: step.node.at }] }]);
    }
    for (const step of walker.steps) if (step.action === "other") this.listArguments(step);
    for (const { path, at, node } of walker.missing) if (!this.listed.has(path)) this.list(path, at, node.reached);
    const compiler = walker.steps.find((step) => step.action !== "other" && whereRun(step).truth !== NO);
    builder.detectedPlatform = platformOfCompiler(compiler?.program ?? "");
  }

  /**
   * The steps that write a file, all from one rule. Another goal may write the same file in another way, and the
   * default goal's way is the one that counts.
   */
  private stepsFor(output: string, ...actions: BuildStep["action"][]): BuildStep[] {
    const steps = (this.producers.get(output) ?? []).filter(({ action }) => actions.includes(action));
    for (const other of steps) if (other.node !== steps[0]!.node && other.action === "link") this.listArguments(other);
    return steps.filter(({ node }) => node === steps[0]!.node);
  }

  private nameOf(output: string): string {
    return (inRepository(output) ?? output).replace(/[\uf8f0\uf8f1]/g, "?");
  }

  private addTarget(steps: readonly BuildStep[]): void {
    const first = steps[0]!;
    const contents: TargetContents = {
      name: this.nameOf(first.output),
      sources: new Map(),
      links: [],
      sourcesComplete: true,
      linksComplete: true,
    };
    for (const step of steps) this.readInputs(step, contents);
    const { sources, ...rest } = contents;
    const words = steps.flatMap((step) => step.words);
    this.builder.targets.push({
      ...rest,
      kind: kindOf(first),
      at: mentionOf(first.node.at),
      ...steps
        .map(whereRun)
        .reduce((a, b) => a.or(b))
        .describe(),
      sources: [...sources].map(([path, { when, flags }]) => ({ path, ...when.describe(), flags })),
      forgives: forgivenBy(words),
    });
  }

  private readInputs(step: BuildStep, contents: TargetContents): void {
    const { words, folder } = step;
    const run = whereRun(step);
    const firstObject = words.findIndex(
      (word) => mayBeActive(word) && isInput(word) && (isObject(word.text) || isSource(word.text)),
    );
    const grouped = words.some(({ text }) => startsArchiveGroup(text));
    let whole = false;
    words.forEach((word, index) => {
      const when = run.and(word.when);
      const counts = word.when.given(run).truth !== NO;
      if (counts) whole = wholeArchiveSetting(word.text) ?? whole;
      const path = resolve(folder, word.text);
      const library = this.libraryFor(word, step);
      if (when === NEVER || isHeader(path) || word.text === "-") return;
      if (library) {
        const again = words
          .slice(index + 1)
          .some((later) => mayBeActive(later) && this.libraryFor(later, step) === library);
        const early = library.action === "archive" && index < firstObject && !again && !grouped && !whole;
        contents.links.push({
          kind: "target",
          name: this.nameOf(library.output),
          at: word.at && mentionOf(word.at),
          ...when.describe(),
          ...(early && { early }),
          ...(whole && { whole }),
        });
      } else if (linksLibrary(word.text) || word.text === EXTERNAL || (isInput(word) && isLibrary(path))) {
        const name = isKnown(word.text) || !word.at ? libraryNameOf(word.text) : writtenAt(word.at);
        const mayBeOwn = counts && this.mayBeOwn(word, step);
        const own = mayBeOwn && isInput(word) && !this.builder.tree.has(inRepository(path) ?? "");
        contents.links.push({
          kind: "library",
          name,
          at: word.at && mentionOf(word.at),
          ...when.describe(),
          ...(own && { hasUnknownSources: own }),
        });
        if (mayBeOwn) contents.linksComplete = false;
      } else if (!isInput(word)) contents.linksComplete &&= !(counts && passesLinkerInput(word.text));
      else if (!isKnown(word.text) || word.text.startsWith("@") || word.text.includes("*")) {
        if (counts) contents.sourcesComplete = contents.linksComplete = false;
        if (counts && word.text.includes(UNKNOWN)) this.skip(word, "objects or flags", contents);
        if (word.text.includes("*")) this.addGlobbedObjects(path, word, when, contents);
        else if (word.text.includes(UNKNOWN)) this.builder.markUnreadAt(path);
      } else if (isSource(path)) this.addSource(word, step, word.at ?? step.node.at, when, contents);
      else if (isObject(path) || this.producers.has(path))
        this.addObject(path, word.at ?? step.node.at, when, contents);
      // The linker reads any other file as a linker script, which may define symbols.
      else if (counts && this.builder.tree.has(inRepository(path) ?? "")) contents.linksComplete = false;
    });
    const unread = run.and(step.unreadCode ?? NEVER);
    if (unread.given(run).truth !== NO) {
      contents.linksComplete = false;
      contents.links.push({ kind: "library", name: "?", ...unread.describe(), hasUnknownSources: true });
    }
    if (step.action !== "link" || !isCxxDriver(step.program)) return;
    if (!this.compilerDefaults) contents.linksComplete = false;
    for (const name of this.compilerDefaults?.cxxDriverLibraries ?? [])
      contents.links.push({ kind: "library", name, ...run.describe() });
  }

  /** Records the word that makes a part of the target unknown. */
  private skip({ at }: Word, what: string, { name }: TargetContents): void {
    if (at) this.builder.skipStatement(at, `gives ${name} ${what} that could not be worked out`, { target: name });
  }

  /** The step that makes the library, or the partially linked object, that a word of a link line names. */
  private libraryFor({ text }: Word, { words, folder, output }: BuildStep): BuildStep | undefined {
    const searched = text.startsWith("-l") ? words.filter((word) => word.text.startsWith("-L")) : [];
    const names = text.startsWith("-l:")
      ? [text.slice(3)]
      : (this.compilerDefaults?.libraryFileNames(text.slice(2)) ?? []);
    const paths = searched.flatMap((word) => names.map((name) => resolve(folder, `${word.text.slice(2)}/${name}`)));
    const candidates = (text.startsWith("-") ? paths : [resolve(folder, text)]).filter((path) => path !== output);
    const steps = candidates.flatMap(
      (path) => this.producers.get(path)?.find(({ action }) => action === "link" || action === "archive") ?? [],
    );
    return steps.sort((a, b) => whereRun(b).truth - whereRun(a).truth)[0];
  }

  /** Whether a library that no step makes may still belong to the project. */
  private mayBeOwn({ text }: Word, { words, folder }: BuildStep): boolean {
    if (!text.startsWith("-")) return inRepository(resolve(folder, text)) !== undefined;
    const searchesHere = words.some(
      (word) =>
        mayBeActive(word) &&
        word.text.startsWith("-L") &&
        inRepository(resolve(folder, word.text.slice(2))) !== undefined,
    );
    const isBundled = this.compilerDefaults?.bundledLibraries.includes(text.replace(/^-l?/, ""));
    return text.includes(UNKNOWN) || (searchesHere && !isBundled);
  }

  /** Handles `cc *.o`, which links the objects that the build has made by then. */
  private addGlobbedObjects(pattern: string, word: Word, when: PresenceCondition, contents: TargetContents): void {
    for (const output of pattern.endsWith("/*.o") && word.at ? this.producers.keys() : []) {
      if (isObject(output) && dirname(output) === dirname(pattern))
        this.addObject(output, this.producers.get(output)![0]!.node.at, when, contents);
    }
  }

  private addObject(path: string, at: BuildFileSpan, when: PresenceCondition, contents: TargetContents): void {
    this.used.add(path);
    const steps = this.stepsFor(path, "compile");
    for (const step of steps) this.addSource(step.words[0]!, step, at, when.and(step.when), contents);
    if (steps.length > 0) return;
    if (when.truth !== NO) contents.sourcesComplete = false;
    const stem = inRepository(withoutExtension(path));
    const source = [".c", ".cpp", ".cc", ".cxx"]
      .map((extension) => stem + extension)
      .find((one) => this.builder.tree.has(one));
    if (source)
      this.list(source, at, when.and(this.builder.branches.unknown(`a rule for ${basename(path)}`)), contents.name);
  }

  private addSource(
    source: Word,
    step: BuildStep,
    at: BuildFileSpan,
    when: PresenceCondition,
    contents: TargetContents,
  ): void {
    const { builder } = this;
    const path = isKnown(source.text) ? inRepository(resolve(step.folder, source.text)) : undefined;
    const isAbsent = path !== undefined && !builder.tree.has(path);
    if (
      path === undefined ||
      (isAbsent && (builder.isGenerated(path) || builder.tree.inSubmodule(path) || this.walker.hasUnreadRules))
    ) {
      if (when.given(step.node.reached).truth !== NO) contents.sourcesComplete = false;
      if (source.text.includes(UNKNOWN)) {
        builder.markUnreadAt(resolve(step.folder, source.text));
        if (when.truth !== NO) this.skip(source, "sources", contents);
      }
    }
    if (path === undefined || when === NEVER) return;
    this.list(path, at, when, contents.name);
    if (isAbsent && !contents.sourcesComplete) return;
    builder.budget.spend(step.words.length);
    const words = step.words.filter((word) => !isInput(word) || !(isSource(word.text) || isObject(word.text)));
    for (const word of words) if (mayBeAnyFlag(word) && when.truth !== NO) this.skip(word, "flags", contents);
    if (step.unreadCode && step.unreadCode !== NEVER) words.push({ text: UNKNOWN, when: step.unreadCode });
    const flags = builder.flags.flagsOf({
      words: this.setsSearchPath ? [...words, { text: `-I${UNKNOWN}`, when: step.when }] : words,
      folder: step.folder,
      context: step.when.and(source.when),
      language: languageFor(step.program, path),
    });
    const earlier = contents.sources.get(path);
    contents.sources.set(path, {
      when: when.or(earlier?.when ?? NEVER),
      flags: earlier && earlier.when.truth >= when.truth ? earlier.flags : flags,
    });
  }

  /** Adds a listing. A missing source is certainly stale only if no unread rule could generate it. */
  private list(path: string, at: BuildFileSpan, when: PresenceCondition, target?: string): void {
    const mayBeMade = !this.builder.tree.has(path) && this.walker.hasUnreadRules;
    this.listed.add(path);
    this.builder.addListing(
      path,
      at,
      mayBeMade ? when.and(this.builder.branches.fresh(MAYBE, "a rule that was not read")) : when,
      target,
    );
  }

  private listArguments(step: BuildStep): void {
    for (const word of step.words) {
      const path = isInput(word) && isSource(word.text) ? inRepository(resolve(step.folder, word.text)) : undefined;
      if (path === undefined || !this.builder.tree.has(path) || this.listed.has(path)) continue;
      this.builder.addListing(
        path,
        word.at ?? step.node.at,
        whereRun(step)
          .and(word.when)
          .and(this.builder.branches.unknown(basename(step.program))),
      );
    }
  }
}

const whereRun = (step: BuildStep): PresenceCondition => step.node.reached.and(step.when);

interface TargetContents {
  readonly name: string;
  readonly sources: Map<string, { when: PresenceCondition; flags: CompileFlags }>;
  readonly links: Link[];
  sourcesComplete: boolean;
  linksComplete: boolean;
}

function kindOf({ action, words, output }: BuildStep): Target["kind"] {
  const has = (test: (option: string) => boolean): boolean =>
    words.some((word) => mayBeActive(word) && test(word.text));
  if (action === "archive") return "static";
  if (action === "compile" || has(linksRelocatable) || isObject(output)) return "objects";
  if (!has(linksShared) && !isLibrary(output)) return "executable";
  return basename(output).startsWith("lib") && !has(linksPlugin) ? "shared" : "module";
}
