// Recognises a build that chooses its own platform, whatever the configuration says: one that names a cross compiler,
// for example. Each function gives `undefined` for a build that leaves the choice to the configuration.
import type { Platform } from "./platforms.js";

/** The platform that a compiler builds for, going by its name. */
export function platformOfCompiler(program: string): Platform | undefined {
  if (/mingw|(^|\/)cl(\.exe)?$/.test(program)) return "windows";
  return /none-eabi|avr-|-elf-|msp430|xtensa|sdcc/.test(program) ? "embedded" : undefined;
}

/** The platform of a CMake project, going by its `CMAKE_SYSTEM_NAME` and by the text of its top CMakeLists.txt. */
export function platformOfCMakeProject(systemName: string, listFile: string): Platform | undefined {
  if (systemName === "Windows") return "windows";
  if (systemName === "Darwin" || systemName === "iOS") return "macos";
  const usesEmbeddedSdk = /IDF_PATH|pico_sdk_init|find_package\(Zephyr|arm-none-eabi/.test(listFile);
  return systemName.startsWith("Generic") || usesEmbeddedSdk ? "embedded" : undefined;
}

/** The platform of a PlatformIO project, going by the `platform` settings of all its environments. */
export const platformOfPlatformIo = (settings: ReadonlySet<string>): Platform | undefined =>
  settings.size === 1 && settings.has("native") ? undefined : "embedded";

/** The platform that Visual Studio and its compiler build for. */
export const MSVC_PLATFORM: Platform = "windows";

export const ARDUINO_PLATFORM: Platform = "embedded";
