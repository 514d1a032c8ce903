// The variables and cache entries that CMake sets before the first line of a project runs.
import type { CMakePlatform, Configuration } from "../../toolchain/index.js";
import { choose, literal } from "../conditional-text.js";
import { ALWAYS, type Branches } from "../presence-condition.js";
import { CMakeScope } from "./variables.js";

/** The top directory's scope. `platform` is `undefined` if it has no table, and its variables are then left out. */
export function initialScope(branches: Branches, platform: CMakePlatform | undefined): CMakeScope {
  const scope = new CMakeScope(ALWAYS);
  for (const [name, text] of Object.entries({ ...PORTABLE_VARIABLES, ...platform?.variables }))
    scope.set(name, literal(text), ALWAYS);
  const compilerVersions = platform && {
    CMAKE_C_COMPILER_VERSION: platform.compilerVersions,
    CMAKE_CXX_COMPILER_VERSION: platform.compilerVersions,
  };
  // Each version is either the oldest or the newest in common use. A test that both pass, or both fail, is decided.
  const newer = branches.unknown("newer tools");
  for (const [name, [oldest, newest]] of Object.entries({ ...CMAKE_VERSIONS, ...compilerVersions })) {
    scope.set(name, choose(newer, literal(newest), literal(oldest)), ALWAYS);
  }
  return scope;
}

/** The cache, with the configuration's options in it as if they had been passed with `-D`. */
export function initialCache(options: Configuration["options"], platform: CMakePlatform | undefined): CMakeScope {
  const cache = new CMakeScope(ALWAYS);
  for (const [buildType, flags] of Object.entries(platform?.buildTypeFlags ?? {})) {
    for (const language of ["C", "CXX"]) cache.set(`CMAKE_${language}_FLAGS_${buildType}`, literal(flags), ALWAYS);
  }
  for (const [name, value] of options)
    cache.set(name, literal(typeof value === "string" ? value : value ? "ON" : "OFF"), ALWAYS);
  return cache;
}

const PORTABLE_VARIABLES = {
  CMAKE_C_COMPILER_LOADED: "1",
  CMAKE_CXX_COMPILER_LOADED: "1",
  CMAKE_CFG_INTDIR: ".",
  CMAKE_FILES_DIRECTORY: "/CMakeFiles",
};

const CMAKE_VERSIONS = {
  CMAKE_VERSION: ["3.22.0", "4.2.0"],
  CMAKE_MAJOR_VERSION: ["3", "4"],
  CMAKE_MINOR_VERSION: ["22", "2"],
} as const;
