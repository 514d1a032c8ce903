// The translation units of one tree. Each is preprocessed when it is first needed, and the most recent ones are kept.
import { BoundedSearch } from "../base/bounded-search.js";
import type { Language } from "../base/file-kinds.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { CompileCommands, Preprocessor } from "../preprocess/index.js";
import { chooseReading } from "./ambiguous-declarations.js";
import { type FileInUnit, TranslationUnit, type TranslationUnitInputs } from "./translation-unit.js";

/** How many translation units may turn out not to include a file before the search for more of them stops. */
const MAX_MISSES = 24;
/** Above this many file instances the oldest translation units are dropped, so that memory use stays bounded. */
const MAX_KEPT_INSTANCES = 60_000;

export class TranslationUnits {
  /** How often the preprocessor has run. */
  preprocessorRuns = 0;
  /** How many segments those runs have read. Searches measure their budget in segments. */
  segmentsRead = 0;

  private readonly kept = new Map<CompileCommand, TranslationUnit>();
  private keptInstances = 0;

  constructor(
    readonly commands: CompileCommands,
    private readonly preprocessor: Preprocessor,
    private readonly inputs: TranslationUnitInputs,
  ) {}

  get(command: CompileCommand): TranslationUnit {
    const known = this.kept.get(command);
    if (known) return known;
    const unit = new TranslationUnit(this.preprocessor.preprocess(command), this.inputs, chooseReading);
    const { exceeded, instances } = unit.trace;
    if (exceeded) this.inputs.skipped.add(command.path, `Read only in part: ${exceeded}.`);
    this.preprocessorRuns++;
    this.segmentsRead += unit.trace.length;
    this.keptInstances += instances.length;
    this.kept.set(command, unit);
    for (const [oldest, { trace }] of this.kept) {
      if (this.keptInstances <= MAX_KEPT_INSTANCES) break;
      this.kept.delete(oldest);
      this.keptInstances -= trace.instances.length;
    }
    return unit;
  }

  /**
   * The translation units that read a file, with the likeliest to prove a fault first. If none is found, the file is
   * compiled on its own, so there is always at least one.
   */
  *containing(path: string): Generator<TranslationUnit> {
    let misses = 0;
    let found = false;
    const search = new BoundedSearch(this.commands.reaching(path), {
      limit: Infinity,
      isOverBudget: () => misses > MAX_MISSES,
      candidates: "sources that may include it",
      path,
      skipped: this.inputs.skipped,
    });
    for (const command of search) {
      const unit = this.get(command);
      if (unit.instancesOf(path).length > 0) {
        found = true;
        yield unit;
      } else if (++misses > MAX_MISSES && found) return;
    }
    if (!found) yield this.standalone(path);
  }

  /** Compiles a header on its own. No build does that, so the result proves nothing. */
  standalone(path: string, language?: Language): TranslationUnit {
    return this.get(this.commands.standalone(path, language));
  }

  /** The file's first instance in the translation unit that is likeliest to compile it. */
  likeliestFor(path: string): FileInUnit {
    const guard = this.inputs.files.guard(path);
    // A guard with `#ifdef` in place of `#ifndef` hides the header's content, unless the header is compiled on its own.
    const isHidden = guard.kind === "macro" && guard.fault === "inverted";
    const [unit] = isHidden ? [this.standalone(path)] : this.containing(path);
    return { unit: unit!, instance: unit!.instancesOf(path)[0]! };
  }
}
