// What CMake finds out about a platform and its compiler when it configures a project.
import type { Platform } from "./platforms.js";

/** The table for a platform, or `undefined` if it has none. Everything that a table would say is then unknown. */
export const cmakePlatformOf = (platform: Platform): CMakePlatform | undefined => CMAKE_PLATFORMS[platform];

export interface CMakePlatform {
  /** The value of `$<PLATFORM_ID>`. */
  readonly platformId: string;
  /** The value of `$<C_COMPILER_ID>` and `$<CXX_COMPILER_ID>`. */
  readonly compilerId: string;
  /** The variables that are set before the first line of a project runs. */
  readonly variables: Readonly<Record<string, string>>;
  /** The variables that announce another platform or compiler, and so are certainly not set. */
  readonly unsetVariables: readonly string[];
  /** The oldest and the newest version of the compiler in common use. */
  readonly compilerVersions: readonly [oldest: string, newest: string];
  /** The default of `CMAKE_<LANG>_FLAGS_<build type>`, by build type. */
  readonly buildTypeFlags: Readonly<Record<string, string>>;
  /** The variables that `find_package(Threads)` sets on every machine with a compiler. */
  readonly threadsVariables: Readonly<Record<string, string>>;
  /** The result of `find_library`, by library name, for the libraries that every machine with a compiler has. */
  readonly libraryPaths: ReadonlyMap<string, string>;
  /** The result of `test_big_endian`. */
  readonly isBigEndian: boolean;
}

const LINUX: CMakePlatform = {
  platformId: "Linux",
  compilerId: "GNU",
  variables: {
    UNIX: "1",
    LINUX: "1",
    CMAKE_HOST_UNIX: "1",
    CMAKE_HOST_LINUX: "1",
    CMAKE_SYSTEM: "Linux",
    CMAKE_SYSTEM_NAME: "Linux",
    CMAKE_HOST_SYSTEM_NAME: "Linux",
    CMAKE_SYSTEM_PROCESSOR: "x86_64",
    CMAKE_HOST_SYSTEM_PROCESSOR: "x86_64",
    CMAKE_SIZEOF_VOID_P: "8",
    CMAKE_CROSSCOMPILING: "FALSE",
    CMAKE_COMPILER_IS_GNUCC: "1",
    CMAKE_COMPILER_IS_GNUCXX: "1",
    CMAKE_C_COMPILER_ID: "GNU",
    CMAKE_CXX_COMPILER_ID: "GNU",
    CMAKE_ASM_COMPILER_ID: "GNU",
    CMAKE_C_COMPILER: "/usr/bin/cc",
    CMAKE_CXX_COMPILER: "/usr/bin/c++",
    CMAKE_COMMAND: "/usr/bin/cmake",
    CMAKE_DL_LIBS: "dl",
    CMAKE_INSTALL_PREFIX: "/usr/local",
    CMAKE_STATIC_LIBRARY_PREFIX: "lib",
    CMAKE_STATIC_LIBRARY_SUFFIX: ".a",
    CMAKE_SHARED_LIBRARY_PREFIX: "lib",
    CMAKE_SHARED_LIBRARY_SUFFIX: ".so",
  },
  unsetVariables: ["WIN32", "APPLE", "MSVC", "MINGW", "CYGWIN", "MSYS"],
  compilerVersions: ["9.1.0", "15.1.0"],
  buildTypeFlags: { RELEASE: "-O3 -DNDEBUG", RELWITHDEBINFO: "-O2 -g -DNDEBUG", MINSIZEREL: "-Os -DNDEBUG" },
  threadsVariables: {
    Threads_FOUND: "TRUE",
    THREADS_FOUND: "TRUE",
    CMAKE_USE_PTHREADS_INIT: "1",
    CMAKE_THREAD_LIBS_INIT: "-pthread",
  },
  libraryPaths: new Map(["m", "dl", "rt", "pthread"].map((name) => [name, `/usr/lib/lib${name}.so`])),
  isBigEndian: false,
};

const CMAKE_PLATFORMS: Partial<Record<Platform, CMakePlatform>> = { linux: LINUX };

/** Whether the value of a CMake variable depends on the platform, and so is unknown on a platform without a table. */
export const isCMakePlatformVariable = (name: string): boolean =>
  Object.hasOwn(LINUX.variables, name) ||
  Object.hasOwn(LINUX.threadsVariables, name) ||
  LINUX.unsetVariables.includes(name) ||
  /^(ANDROID|IOS|MSVC_\w+|CMAKE_HOST_(WIN32|APPLE)|CMAKE_(C|CXX)_(COMPILER_VERSION|FLAGS_\w+))$/.test(name);

/** Whether the condition of a CMake `if` asks for the operating system or the processor. */
export const isCMakePlatformTest = (condition: string): boolean =>
  /\b(WIN32|APPLE|UNIX|CMAKE_SYSTEM_(NAME|PROCESSOR))\b/.test(condition);
