// Recognises compilers, linkers, archivers and assemblers by the name of the program. A name may have a folder, a
// target prefix and a version, as `/opt/bin/arm-none-eabi-gcc-12` does.

export const isCompiler = (program: string): boolean =>
  /(^|[-/])(g?cc|[cg]\+\+|clang(\+\+)?|c[89]9|tcc|ic[cx]|icp[cx]|nvcc|hipcc|sdcc|em(cc|\+\+)|mpi(cc|cxx|c\+\+)|gfortran|cl)(-[\w.]+)?(\.exe)?$/.test(
    program,
  );

/** Whether a program runs the compiler that its first argument names, as `ccache cc -c a.c` does. */
export const isCompilerLauncher = (program: string): boolean =>
  /(^|[/\\])(s?ccache|distcc|icecc|buildcache|gomacc)(\.exe)?$/i.test(program);

export const isLinker = (program: string): boolean => /(^|[-/])ld(\.\w+)?$/.test(program);

export const isArchiver = (program: string): boolean => /(^|[-/])(em)?ar(-[\d.]+)?$/.test(program);

export const isAssembler = (program: string): boolean => /(^|[-/])(as|nasm|yasm)$/.test(program);

/** Whether a compiler is a C++ driver such as `g++`, which also compiles a `.c` file as C++. */
export const isCxxDriver = (compiler: string): boolean => compiler.includes("++");

/** Whether a compiler is `cl` or `clang-cl`, whose options may start with a slash. */
export const isMsvcDriver = (compiler: string): boolean => /\bcl(\.exe)?$/i.test(compiler);

/** Whether a shell command names GCC or Clang as one of its words, as `gcc -dumpversion | cut -d. -f1` does. */
export const mentionsCompiler = (command: string): boolean =>
  /(^|[\s/;&|(])(\S*-)?(g?cc|[cg]\+\+|clang(\+\+)?)(\s|$)/.test(command);

/** Whether a script calls a compiler with arguments, as in `gcc -o app` or `cl /c`. */
export const callsCompiler = (script: string): boolean => /\b(gcc|g\+\+|clang\+*|cc|cl) +[-/$]/.test(script);
