// An SDK may include a header of the project that uses it, as `FreeRTOS.h` includes `FreeRTOSConfig.h`. A file that
// includes the SDK then gets that header's names, although no include that we can see leads there.
import { stem } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import type { Inclusion } from "../../preprocess/index.js";
import { isInstalledLibraryHeader } from "../../toolchain/index.js";

/** The last word of the names that SDKs give to the headers which their users have to write. */
const PORT_WORD =
  /(conf|config|configuration|cfg|settings|opts|options|custom|override|user|port|portmacro|hooks|board|variant|arch|platform|^cc|^pins_\w+)$/i;

/** The includes that may be an SDK's. An installed library's header never includes one of the project's. */
export const sdkInclusions = (external: readonly Inclusion[]): Inclusion[] =>
  external.filter(({ include }) => !isInstalledLibraryHeader(include.name));

/**
 * Whether one of these SDK headers probably includes `header`, directly or through a port or settings header. The signs
 * are that the project itself never includes the header, or that it is named like such a header.
 */
export function mayBeIncludedBySdk({ graph, commands }: Project, header: string, sdk: readonly Inclusion[]): boolean {
  if (sdk.length === 0 || !commands.isHeader(header)) return false;
  const isUnused = (path: string): boolean => graph.includersOf(path).length === 0 && !graph.isForced(path);
  const isNamedAfterSdk = (path: string): boolean =>
    sdk.some(({ include }) =>
      stem(path)
        .toLowerCase()
        .startsWith(`${stem(include.name).toLowerCase()}_`),
    );
  if (isUnused(header) || PORT_WORD.test(stem(header))) return true;
  // Many settings headers are the project's own business and include half of it, so only an unused one counts here.
  return [...graph.reaching([header]).keys()].some(
    (path) => commands.isHeader(path) && isUnused(path) && (PORT_WORD.test(stem(path)) || isNamedAfterSdk(path)),
  );
}
