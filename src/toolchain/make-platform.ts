// What a makefile can find out about the platform: Make's default variables, `uname`, and Kbuild's architecture.
import type { Platform } from "./platforms.js";

/** The table for a platform, or `undefined` if it has none. Everything that a table would say is then unknown. */
export const makePlatformOf = (platform: Platform): MakePlatform | undefined => MAKE_PLATFORMS[platform];

export type MakePlatformVariable = "CC" | "CXX" | "AR" | "AS" | "LD" | "SHELL" | "MAKE_HOST" | "OS";

export interface MakePlatform {
  /** The variables that Make or its environment defines. A variable that is absent here is undefined. */
  readonly variables: Readonly<Partial<Record<MakePlatformVariable, string>>>;
  /** The output of `uname`, by its arguments. */
  readonly uname: ReadonlyMap<string, string>;
  /** The value that Kbuild gives `ARCH` when the command line does not set it. */
  readonly kbuildArchitecture: string;
}

const MAKE_PLATFORMS: Partial<Record<Platform, MakePlatform>> = {
  linux: {
    variables: {
      CC: "cc",
      CXX: "g++",
      AR: "ar",
      AS: "as",
      LD: "ld",
      SHELL: "/bin/sh",
      MAKE_HOST: "x86_64-pc-linux-gnu",
    },
    uname: new Map([
      ["", "Linux"],
      ["-s", "Linux"],
      ["-m", "x86_64"],
      ["-o", "GNU/Linux"],
    ]),
    kbuildArchitecture: "x86",
  },
};

/** The folder under `arch/` that Kbuild enters for a value of `ARCH`. */
export const kbuildArchitectureFolder = (architecture: string): string =>
  architecture.replace(/^(x86_64|i386)$/, "x86");
