// Preprocesses the compile commands of one tree in one configuration, and caches the facts about files that they share.
import type { Builds, CompileCommand } from "../buildsystem/index.js";
import type { Files, Ownership } from "../index/index.js";
import type { Configuration } from "../toolchain/index.js";
import type { IncludeResolver } from "./resolution.js";
import { type PreprocessorInputs, PreprocessorTrace, type SourceFile } from "./trace.js";

export class Preprocessor implements PreprocessorInputs {
  private readonly sourceFiles = new Map<string, SourceFile>();

  constructor(
    readonly files: Files,
    readonly ownership: Ownership,
    readonly builds: Builds,
    readonly resolver: IncludeResolver,
    readonly configuration: Configuration,
  ) {}

  preprocess(command: CompileCommand): PreprocessorTrace {
    return new PreprocessorTrace(this, command);
  }

  sourceFile(path: string): SourceFile {
    let known = this.sourceFiles.get(path);
    if (!known) {
      const scan = this.files.scan(path);
      const pointer = this.ownership.isLfsPointer(path);
      const isUnreadable = this.ownership.isUnreadable(path);
      this.sourceFiles.set(path, (known = { scan, guard: this.files.guard(path), isUnreadable, pointer }));
    }
    return known;
  }
}
