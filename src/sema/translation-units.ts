// The translation units of one tree. Each is preprocessed when it is first asked for, and the latest are kept.
import type { Language } from "../base/file-kinds.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { CompileCommands } from "../preprocess/compile-commands.js";
import type { Preprocessor } from "../preprocess/preprocessor.js";
import { type FileInUnit, Translation, type TranslationUnitInputs } from "./translation-unit.js";

/** How many of them may turn out not to reach it before we stop looking. */
const MAX_MISSES = 24;
/** Replays are dropped past this many visits, so that memory follows the question and not the repository. */
const MAX_KEPT_VISITS = 60_000;

export class Translations {
  /** How often the preprocessor has run. */
  preprocessorRuns = 0;
  /** The segments that those runs have read. Searches measure their budget in these. */
  segmentsRead = 0;

  private readonly kept = new Map<Unit, Translation>();
  private keptVisits = 0;

  constructor(
    readonly commands: CompileCommands,
    private readonly preprocessor: Preprocessor,
    private readonly inputs: TranslationUnitInputs,
  ) {}

  get(unit: Unit): Translation {
    const known = this.kept.get(unit);
    if (known) return known;
    const translation = new Translation(this.preprocessor.preprocess(unit), this.inputs);
    const { exceeded, visits } = translation.replay;
    if (exceeded) this.inputs.skipped.add(unit.path, `Read only in part: ${exceeded}.`);
    this.preprocessorRuns++;
    this.segmentsRead += translation.replay.length;
    this.keptVisits += visits.length;
    this.kept.set(unit, translation);
    for (const [oldest, { replay }] of this.kept) {
      if (this.keptVisits <= MAX_KEPT_VISITS) break;
      this.kept.delete(oldest);
      this.keptVisits -= replay.visits.length;
    }
    return translation;
  }

  /** The units that read a file, the likeliest witnesses first. A header that none reads is compiled on its own. */
  *containing(path: string): Generator<Translation> {
    let misses = 0;
    let found = false;
    for (const unit of this.commands.reaching(path)) {
      const translation = this.get(unit);
      if (translation.visitsOf(path).length > 0) {
        found = true;
        yield translation;
      } else if (++misses > MAX_MISSES) break;
    }
    if (!found) yield this.standalone(path);
  }

  /** A header that is compiled on its own, which proves nothing. */
  standalone(path: string, language?: Language): Translation {
    return this.get(this.commands.standalone(path, language));
  }

  /** The likeliest reading of a file. */
  likeliestFor(path: string): FileInUnit {
    const guard = this.inputs.files.guard(path);
    const isHidden = guard.kind === "macro" && guard.fault === "inverted";
    const [translation] = isHidden ? [this.standalone(path)] : this.containing(path);
    return { translation: translation!, visit: translation!.visitsOf(path)[0]! };
  }
}
