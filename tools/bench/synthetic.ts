// Repositories that differ in size alone: libraries of modules, each a header and a source.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { commitFolder } from "../support/git.js";
import { type Bench, type Comparison, describeCheck } from "./bench.js";
import { commitFiles } from "./commits.js";

const MODULES_PER_LIBRARY = 10;

const libraryOf = (module: number): string => `lib${Math.floor(module / MODULES_PER_LIBRARY)}`;
const stemOf = (module: number): string => `${libraryOf(module)}/part${module}`;

export function ensureSynthetic(bench: Bench, modules: number): string {
  return bench.input(`modules-${modules}`, (folder) => {
    const files = new Map([
      ["CMakeLists.txt", "cmake_minimum_required(VERSION 3.16)\nproject(parts CXX)\ninclude_directories(.)\n"],
    ]);
    const append = (path: string, text: string): void => void files.set(path, (files.get(path) ?? "") + text);
    for (let module = 0; module < modules; module++) {
      const library = libraryOf(module);
      const isFirst = module % MODULES_PER_LIBRARY === 0;
      if (isFirst) append("CMakeLists.txt", `add_subdirectory(${library})\n`);
      append(
        `${library}/CMakeLists.txt`,
        isFirst
          ? `add_library(${library} part${module}.cpp)\n`
          : `target_sources(${library} PRIVATE part${module}.cpp)\n`,
      );
      append(`${stemOf(module)}.h`, header(module, "#include <string>\n"));
      append(`${stemOf(module)}.cpp`, source(module));
    }
    for (const [path, text] of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    commitFolder(folder);
  });
}

/** Removes `<string>` from `count` headers that do not reach each other, which breaks the source of each. */
export function breakModules(first: number, count: number): Record<string, string> {
  const modules = Array.from({ length: count }, (_, index) => first + index);
  return Object.fromEntries(modules.map((module) => [`${stemOf(module)}.h`, header(module, "")]));
}

export function diffSize(bench: Bench): Comparison[] {
  const { modules } = bench.options;
  const repository = ensureSynthetic(bench, modules);
  const dataDir = bench.newFolder();
  const base = commitFiles(repository, "main", breakModules(0, 1));
  bench.check(repository, "main", base, dataDir);

  const count = Math.ceil(modules / 50);
  const [small, large] = [count, 10 * count].map((size) => {
    const head = commitFiles(repository, base, breakModules(1, size));
    return bench.median(() => bench.check(repository, base, head, bench.newFolder(dataDir)));
  });
  const work = `A diff of ${10 * count} headers, warm`;
  return [
    {
      work,
      value: large!.seconds,
      unit: "s CPU",
      against: `one of ${count}`,
      reference: small!.seconds,
      limit: 12,
      note: describeCheck(large!),
    },
  ];
}

const header = (module: number, includes: string): string => `#pragma once

${includes}
namespace parts {

struct Part${module} {
  int width;
  int height;
};

int area${module}(const Part${module} &part);

} // namespace parts
`;

const source = (module: number): string => `#include "${stemOf(module)}.h"

namespace parts {

int area${module}(const Part${module} &part) {
  std::string digits = std::to_string(part.width * part.height);
  return std::stoi(digits);
}

} // namespace parts
`;
