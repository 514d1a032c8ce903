// The part of Make's built-in variables and rules (see `make -p`) that has to do with compiling.
import { makePlatformOf, type MakePlatformVariable, type Platform } from "../../toolchain/index.js";
import { EXTERNAL } from "../conditional-text.js";

/** The built-in variables and rules, as the text of a makefile that is read before any other. */
export function builtInMakefile(platform: Platform): string {
  const known = makePlatformOf(platform);
  const define = (...names: MakePlatformVariable[]): string =>
    names
      .flatMap((name) => {
        const text = known ? known.variables[name] : EXTERNAL;
        return text === undefined ? [] : `${name} = ${text}`;
      })
      .join("\n");
  return `
${define("CC", "CXX", "AR", "AS", "LD")}
CPP = $(CC) -E
RM = rm -f
ARFLAGS = rv
MAKE = make
${define("SHELL")}
MAKE_VERSION = 4.3
${define("MAKE_HOST", "OS")}
HOME = /${EXTERNAL}
OUTPUT_OPTION = -o $@
COMPILE.c = $(CC) $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c
COMPILE.cc = $(CXX) $(CXXFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c
COMPILE.cpp = $(COMPILE.cc)
COMPILE.C = $(COMPILE.cc)
COMPILE.S = $(CC) $(ASFLAGS) $(CPPFLAGS) $(TARGET_MACH) -c
COMPILE.s = $(CC) $(ASFLAGS) $(TARGET_MACH) -c
LINK.o = $(CC) $(LDFLAGS) $(TARGET_ARCH)
LINK.c = $(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)
LINK.cc = $(CXX) $(CXXFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)
LINK.cpp = $(LINK.cc)
${["c", "cc", "C", "cpp", "s", "S"].map((suffix) => `%.o: %.${suffix}\n\t$(COMPILE.${suffix}) $(OUTPUT_OPTION) $<`).join("\n")}
${["o", "c", "cc", "cpp"].map((suffix) => `%: %.${suffix}\n\t$(LINK.${suffix}) $^ $(LOADLIBES) $(LDLIBS) -o $@`).join("\n")}
%.c: %.y
\tyacc $<
%.c: %.l
\tlex $<
`;
}
