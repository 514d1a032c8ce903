// Tells when a file of the repository only shares its name with the outside header that an include means.
import { isTest } from "../base/file-kinds.js";
import { basename, dirname } from "../base/paths.js";
import type { Files } from "../index/index.js";
import { includedPath } from "../syntax/index.js";
import { otherPlatformOf } from "../toolchain/index.js";

const STAND_IN_FOLDER =
  /(^|[_.-])(mocks?|stubs?|fakes?|shims?|compat(ibility)?|polyfills?|fallbacks?|missing|replace(ments?)?|sim(ulator)?|emul\w*)($|[_.-])/i;

/**
 * Whether `header` is in a folder that only some builds search, in place of a real header: a mock for the tests, or a
 * copy for a platform that lacks it. The folders that the include names, or that the includer is in, do not count.
 */
export function isStandIn(header: string, from: string, name: string): boolean {
  const known = new Set([...dirname(from).split("/"), ...name.split("/")]);
  return dirname(header)
    .split("/")
    .filter((folder) => !known.has(folder))
    .some(
      (folder) =>
        otherPlatformOf(`${folder}/`) !== undefined ||
        (!isTest(from) && (STAND_IN_FOLDER.test(folder) || isTest(`${folder}/`))),
    );
}

/**
 * Whether the code shows that `name` and `header` are two files. Either `header` wraps the other and includes it, or a
 * file includes both under spellings that differ in letter case, as in `"Timer.h"` and `"timer.h"`.
 */
export function isDistinctFrom(files: Files, header: string, name: string): boolean {
  const includes = files.includesNaming(basename(name));
  const users = new Set(includes.flatMap(({ spelling, from }) => (includedPath(spelling) === name ? from : [])));
  if (users.has(header)) return true;
  return (
    basename(header) !== basename(name) &&
    includes.some(({ spelling, from }) => users.has(from) && basename(includedPath(spelling)) === basename(header))
  );
}
