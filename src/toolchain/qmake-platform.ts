// Which of qmake's platform and compiler scopes, such as `win32 { … }`, hold on each platform.
import type { Platform } from "./platforms.js";

/** Whether a scope holds. `undefined` if the scope is not about the platform, or if the platform has no table. */
export function qmakeScopeHolds(platform: Platform, scope: string): boolean | undefined {
  const scopes = QMAKE_SCOPES[platform];
  if (scopes?.off.test(scope)) return false;
  return scopes?.on.test(scope) ? true : undefined;
}

const QMAKE_SCOPES: Partial<Record<Platform, { readonly on: RegExp; readonly off: RegExp }>> = {
  linux: {
    on: /^(unix|linux|gcc)$/,
    off: /^(win32|windows|winrt|msvc|mingw|mac|macx|macos|osx|darwin|ios|android|wasm)(-[\w+*-]*)?$/,
  },
};
