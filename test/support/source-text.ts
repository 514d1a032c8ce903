// Short ways to write the files of a small project.

export const lines = (...all) => `${all.join("\n")}\n`;
export const once = (...all) => lines("#pragma once", ...all);
export const guarded = (macro, ...all) => lines(`#ifndef ${macro}`, `#define ${macro}`, ...all, "#endif");
export const include = (...names) =>
  names.map((name) => `#include ${name.startsWith("<") ? name : `"${name}"`}`).join("\n");
export const main = (result, ...before) => lines(...before, `int main(void) { return ${result}; }`);
export const cmake = (...all) => lines("cmake_minimum_required(VERSION 3.16)", "project(mill C CXX)", ...all);
