// Preprocesses the compile commands of one tree under one configuration, and keeps what their runs share.
import type { Builds } from "../buildsystem/builds.js";
import type { Unit } from "../buildsystem/compile-command.js";
import type { Files } from "../index/files.js";
import type { Ownership } from "../index/ownership.js";
import type { Configuration } from "../toolchain/configuration.js";
import type { Resolver } from "./resolution.js";
import { type PreprocessorInputs, Replay, type SourceFile } from "./trace.js";

export class Preprocessor implements PreprocessorInputs {
  private readonly sourceFiles = new Map<string, SourceFile>();

  constructor(
    readonly files: Files,
    readonly ownership: Ownership,
    readonly builds: Builds,
    readonly resolver: Resolver,
    readonly configuration: Configuration,
  ) {}

  preprocess(unit: Unit): Replay {
    return new Replay(this, unit);
  }

  sourceFile(path: string): SourceFile {
    let known = this.sourceFiles.get(path);
    if (!known) {
      const scan = this.files.scan(path);
      const pointer = this.ownership.isPointer(path);
      const foreign = this.ownership.isUnreadable(path);
      this.sourceFiles.set(path, (known = { scan, guard: this.files.guard(path), foreign, pointer }));
    }
    return known;
  }
}
