// A build file's text, and spans in it that record where each word was written.
import { lineStarts, positionAt } from "../base/edits.js";
import type { Mention } from "./model.js";

export class BuildFile {
  private starts?: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  span(start: number, end: number): BuildFileSpan {
    return { file: this, start, end };
  }

  mention(start: number, end: number): Mention {
    const { line, column } = positionAt((this.starts ??= lineStarts(this.text)), start);
    const length = this.text.slice(start, end).search(/[\r\n]|$/);
    return { path: this.path, line, column, endColumn: column + length };
  }
}

export interface BuildFileSpan {
  readonly file: BuildFile;
  readonly start: number;
  readonly end: number;
  /** True if the span holds a glob or a command that yields file names, and not a file name itself. */
  readonly pattern?: boolean;
}

export const mentionOf = ({ file, start, end }: BuildFileSpan): Mention => file.mention(start, end);
export const writtenAt = ({ file, start, end }: BuildFileSpan): string => file.text.slice(start, end);
export const asPattern = (at: BuildFileSpan): BuildFileSpan => ({ ...at, pattern: true });
