// Collects what a reader learns about one build system, and turns it into a `BuildSystem`.
import { remember } from "../base/collections.js";
import { dirname } from "../base/paths.js";
import type { Configuration, Platform } from "../toolchain/index.js";
import { StepBudget, UnreadableBuildError } from "./budget.js";
import { BuildFile, type BuildFileSpan, mentionOf } from "./build-file.js";
import { EXTERNAL, isKnown, UNKNOWN } from "./conditional-text.js";
import type { FileTree } from "./file-tree.js";
import { isHeader } from "./file-types.js";
import { FlagTable } from "./flags.js";
import type { AffectedPart, BuildKind, BuildSystem, GeneratedFile, Listing, SkippedPart, Target } from "./model.js";
import { inRepository, withoutBuildFolder } from "./paths.js";
import { Branches, NEVER, type PresenceCondition } from "./presence-condition.js";

export class BuildModelBuilder {
  readonly budget = new StepBudget();
  readonly branches = new Branches(this.budget);
  readonly configuration: Configuration;
  readonly flags: FlagTable;
  readonly targets: Target[] = [];
  /**
   * Macros that a build file may define. A reader adds those that are not written as `-DNAME`, and `build` adds the
   * rest.
   */
  readonly macros = new Set<string>();
  /**
   * The platform that the build files choose themselves, if any. The model then reports it, not the configuration's.
   */
  detectedPlatform?: Platform;
  /** The statement that is being read. It is named if the reader gives up. */
  position?: BuildFileSpan;
  readonly files = new Map<string, BuildFile>();
  private readonly entries = new Map<BuildFileSpan, Map<string, PendingListing>>();
  private readonly unread = new Set<string>();
  private readonly generated = new Map<string, GeneratedFile>();
  private readonly skipped = new Map<string, SkippedPart>();

  constructor(
    readonly tree: FileTree,
    readonly kind: BuildKind,
    readonly entry: string,
  ) {
    this.configuration = tree.input.configuration;
    this.flags = new FlagTable(tree);
  }

  open(path: string | undefined): BuildFile | undefined {
    if (path === undefined || !this.tree.has(path)) return undefined;
    if (!this.files.has(path)) {
      const text = this.tree.input.read(path);
      if (text === undefined) return undefined;
      this.files.set(path, new BuildFile(path, text));
    }
    return this.files.get(path);
  }

  hasOpened(path: string): boolean {
    return this.files.has(path);
  }

  /** Records that the word at `at` makes the build compile a source under a condition. */
  addListing(source: string, at: BuildFileSpan, when: PresenceCondition, target?: string): void {
    if (when === NEVER) return;
    const entries = remember(this.entries, at, () => new Map<string, PendingListing>());
    const key = `${source}\n${target}`;
    entries.set(key, { source, target, when: when.or(entries.get(key)?.when ?? NEVER) });
  }

  /** Records that the build may compile sources in a folder that have no listing. */
  markUnread(folder: string): void {
    this.unread.add(folder);
  }

  /** Like `markUnread`, for an absolute path with an unknown part. Marks and returns the last folder before it. */
  markUnreadAt(path: string): string | undefined {
    const folder = inRepository(dirname(path.split(UNKNOWN)[0]!.split(EXTERNAL)[0]!));
    if (folder !== undefined) this.markUnread(folder);
    return folder;
  }

  /** Records a statement that was not followed. `cause` completes the sentence "Line 7 …". */
  skipStatement(at: BuildFileSpan, cause: string, affects: AffectedPart): void {
    this.addSkipped(at.file.path, affects, () => `Read only in part: line ${mentionOf(at).line} ${cause}.`);
  }

  /** Records a statement that was not followed, and that may compile any source in a folder. */
  skipFolder(at: BuildFileSpan, cause: string, folder: string): void {
    this.markUnread(folder);
    this.skipStatement(at, cause, { folder });
  }

  /** Records a whole file that was not read, and that may compile any source in a folder. */
  skipFile(path: string, { message, at }: UnreadableBuildError, folder: string): void {
    const where = at ? ` (line ${mentionOf(at).line}${at.file.path === path ? "" : ` of ${at.file.path}`})` : "";
    this.markUnread(folder);
    this.addSkipped(path, { folder }, () => `Not read, because ${message}${where}.`);
  }

  private addSkipped(path: string, affects: AffectedPart, reason: () => string): void {
    remember(this.skipped, JSON.stringify([path, affects]), () => ({ path, reason: reason(), affects }));
  }

  /** Records a file that the build writes, and the template that it is made from. Both paths are absolute. */
  addGenerated(output: string, template?: string): void {
    const inside = isKnown(output) ? inRepository(output) : undefined;
    if (inside === undefined) return;
    const path = withoutBuildFolder(inside);
    const from = template === undefined ? undefined : inRepository(template);
    if (from !== undefined && this.tree.has(from)) this.generated.set(path, { path, template: from });
    else if (!this.generated.has(path)) this.generated.set(path, { path });
  }

  isGenerated(path: string): boolean {
    return this.generated.has(path);
  }

  /**
   * Runs a reader and returns the model. If the reader gives up, the model has no targets and no listings, and the
   * build's whole folder is marked as unread.
   */
  build(read: () => void): BuildSystem {
    try {
      read();
      return this.finish(this.listings());
    } catch (error) {
      const tooLarge = error instanceof RangeError && /call stack|string length|array length/i.test(error.message);
      if (!(error instanceof UnreadableBuildError) && !tooLarge) throw error;
      const message = tooLarge ? "it nests too deeply or grows too large" : error.message;
      const at = (error instanceof UnreadableBuildError && error.at) || this.position;
      this.skipped.clear();
      this.skipFile(this.entry, new UnreadableBuildError(message, at), dirname(this.entry));
      this.targets.length = 0;
      return this.finish([]);
    }
  }

  private listings(): Listing[] {
    const listings: Listing[] = [];
    for (const [span, entries] of this.entries) {
      const at = mentionOf(span);
      const sources = new Set([...entries.values()].map(({ source }) => source));
      const by = span.pattern || sources.size > 1 ? "pattern" : "name";
      for (const { source, target, when } of entries.values()) {
        // A file that the build generates, or that is in a submodule, is absent from the tree but is not a stale entry.
        if (!this.tree.has(source) && (this.isGenerated(source) || this.tree.inSubmodule(source))) continue;
        listings.push({ source, at, by, target, ...when.describe() });
      }
    }
    return listings;
  }

  private finish(listings: Listing[]): BuildSystem {
    const isListedHeader = ({ source }: Listing): boolean => this.kind === "cmake" && isHeader(source);
    for (const { text } of this.files.values()) {
      for (const [, name] of text.matchAll(/(?<![\w-])-D ?([A-Za-z_]\w*)/g)) this.macros.add(name!);
    }
    this.tree.steps += this.budget.spent;
    const unread = [...this.unread].sort();
    const isCovered = (folder: string): boolean =>
      folder !== "" && (this.unread.has(dirname(folder)) || isCovered(dirname(folder)));
    return {
      kind: this.kind,
      entry: this.entry,
      files: [...this.files.keys()],
      platform: this.detectedPlatform ?? this.configuration.platform,
      targets: this.targets,
      listings: listings.filter((listing) => !isListedHeader(listing)),
      missingHeaders: listings.filter((listing) => isListedHeader(listing) && !this.tree.has(listing.source)),
      unreadDirs: unread.filter((folder) => !isCovered(folder)),
      generated: [...this.generated.values()],
      unsettledMacros: [...this.macros].filter((name) => !this.flags.settles(name)).sort(),
      skipped: [...this.skipped.values()],
    };
  }
}

interface PendingListing {
  readonly source: string;
  readonly target?: string;
  when: PresenceCondition;
}
