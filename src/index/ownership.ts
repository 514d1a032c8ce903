// Decides which files are the project's own, and so are reviewed. The other files are read only for their declarations.
import { remember } from "../base/collections.js";
import { isOtherCode, isHeaderTemplateName, isUnsupportedLanguageName } from "../base/file-kinds.js";
import { globMatcher } from "../base/globs.js";
import { dirname } from "../base/paths.js";
import type { Files } from "./files.js";

const VENDORED = /(^|\/)(third[_-]?party|3rd[_-]?party|vendor(ed)?|externals?|extern|deps|bundled|node_modules)\//i;
/** Matches a test framework that was copied into a test folder, or a folder with a version, such as `zlib-1.2.13/`. */
const COPIED =
  /(^|\/)(tests?\/(g(oogle)?(test|mock)|catch2?|doctest|unity|cmocka)[^/]*|[a-z][\w+-]*-v?\d+\.\d+\.\d+)\//i;
const LINGUIST = /(?:^|\s)([-!]?)linguist-(?:vendored|generated)(?:=(\w+))?(?=\s|$)/;
const LFS_POINTER = /^version https:\/\/git-lfs\./;

export class Ownership {
  private readonly isIgnored: (path: string) => boolean;
  private readonly attributes = new Map<string, [matches: (path: string) => boolean, isVendored: boolean][]>();

  constructor(
    private readonly files: Files,
    ignore: readonly string[],
  ) {
    this.isIgnored = globMatcher(ignore);
  }

  /**
   * Whether the file is third-party code. `.gitattributes` decides if it has a rule for the file, and else the path.
   */
  isVendored(path: string): boolean {
    return this.linguistAttribute(path) ?? (VENDORED.test(path) || this.isCopied(path));
  }

  /** Whether findings may be reported in this file, which may also be a build file. */
  isReviewed(path: string): boolean {
    if (!this.files.has(path) || this.isIgnored(path) || this.isVendored(path)) return false;
    if (!this.files.isIndexed(path)) return true;
    if (isHeaderTemplateName(path) || isUnsupportedLanguageName(path)) return false;
    const { generated, unsupportedLanguage } = this.files.scan(path);
    return !generated && !unsupportedLanguage && (!isOtherCode(path) || /\.(inc|def)$/.test(path));
  }

  /** Whether the repository holds a Git LFS pointer in place of the file's content. */
  isLfsPointer(path: string): boolean {
    return (
      this.files.lineCount(path) <= 4 && this.files.mentionTest("oid")(path) && LFS_POINTER.test(this.files.text(path))
    );
  }

  /** Whether a file cannot be read as C or C++: Objective-C, assembly, a module, a broken file or a Git LFS pointer. */
  isUnreadable(path: string): boolean {
    const scan = this.files.scan(path);
    return (
      scan.unsupportedLanguage ||
      scan.unreadable !== undefined ||
      isUnsupportedLanguageName(path) ||
      this.isLfsPointer(path)
    );
  }

  /**
   * A versioned folder at the root may hold all of the project's own code, so it counts only if `src/` has code too.
   */
  private isCopied(path: string): boolean {
    const match = COPIED.exec(path);
    return match !== null && (match.index > 0 || /^tests?\//i.test(path) || this.files.indexedIn("src").length > 0);
  }

  /**
   * Whether the nearest `.gitattributes` rule marks the file `linguist-vendored` or `linguist-generated`. Returns
   * undefined if no rule matches.
   */
  private linguistAttribute(path: string): boolean | undefined {
    for (let dir = dirname(path); ; dir = dirname(dir)) {
      const below = dir ? path.slice(dir.length + 1) : path;
      const rule = this.attributesIn(dir).findLast(([matches]) => matches(below));
      if (rule || !dir) return rule?.[1];
    }
  }

  private attributesIn(dir: string): [(path: string) => boolean, boolean][] {
    return remember(this.attributes, dir, () => {
      const path = dir ? `${dir}/.gitattributes` : ".gitattributes";
      return (this.files.has(path) ? this.files.lines(path) : []).flatMap((line) => {
        const [, pattern] = /^\s*([^\s#]\S*)/.exec(line) ?? [];
        const [found, unset, value] = LINGUIST.exec(line) ?? [];
        if (!pattern || !found) return [];
        return [[globMatcher([pattern.includes("/") ? pattern : `**/${pattern}`]), !unset && value !== "false"]];
      });
    });
  }
}
