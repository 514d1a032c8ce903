// What the options of a GCC-style command line mean for a link. A few options of Apple's and Microsoft's linkers are
// recognised too. compiler-options.ts has the options for compiling.
import { basename } from "../base/paths.js";

/** The link errors that the options of a command line switch off. */
export function toleratedLinkErrors(commandLine: string): ToleratedLinkErrors {
  return {
    duplicates: /allow-multiple-definition|muldefs|FORCE:MULTIPLE/.test(commandLine),
    undefined:
      /unresolved-symbols[=,]ignore|warn-unresolved|dynamic_lookup|--(defsym|wrap|just-symbols)|-z,? ?undefs/.test(
        commandLine,
      ),
    unusedCode: /(?<!no)-gc-sections|-flto|-dead_strip|-fwhole-program/.test(commandLine),
  };
}

export interface ToleratedLinkErrors {
  /** A symbol may be defined more than once. */
  readonly duplicates: boolean;
  /** A symbol may be left undefined. */
  readonly undefined: boolean;
  /** Unused code is discarded, so the symbols that only such code needs may be missing. */
  readonly unusedCode: boolean;
}

/** The file that a link writes when it has no `-o`. */
export const DEFAULT_LINK_OUTPUT = "a.out";

/** Whether an option links a library: `-lname` or `-pthread`. */
export const linksLibrary = (option: string): boolean => /^-l./.test(option) || libraryImpliedBy(option) !== undefined;

/** The library that an option other than `-l` links. */
export const libraryImpliedBy = (option: string): string | undefined => (option === "-pthread" ? "pthread" : undefined);

/** The bare name of the library in an option or a path: `z` for `-lz`, `-l:libz.a` and `/usr/lib/libz.so.1`. */
export const libraryNameOf = (word: string): string =>
  basename(word).replace(/^-l:?(lib(?=.*\.))?|^-|^lib|\.(a|so)\b.*$/g, "");

/** `true` for `--whole-archive`, `false` for `--no-whole-archive`, and `undefined` for any other option. */
export const wholeArchiveSetting = (option: string): boolean | undefined =>
  option.includes("-whole-archive") ? !option.includes("no-whole-archive") : undefined;

/** Whether an option starts a group of archives, which the linker searches repeatedly so that their order is free. */
export const startsArchiveGroup = (option: string): boolean => /--start-group|-\(/.test(option);

/** Whether an option passes the linker a script or an archive, either of which may define symbols. */
export const passesLinkerInput = (option: string): boolean => /^-(T|Wl,.*(-T|--script|\.a\b))/.test(option);

/** Whether an option asks for a partial link, whose output is another object. */
export const linksRelocatable = (option: string): boolean => /^(-r|-Wl,-r|--relocatable)$/.test(option);

/** Whether an option asks for a shared library or a plugin. */
export const linksShared = (option: string): boolean => /^-(shared|dynamiclib|bundle)$/.test(option);

/** Whether an option asks for a plugin, which can be loaded but not linked against. */
export const linksPlugin = (option: string): boolean => option === "-bundle";
