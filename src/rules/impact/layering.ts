import { globMatcher } from "../../base/globs.js";
import { editedInclusions, POLICY } from "../../diagnose/index.js";
import { targetOf } from "../../preprocess/index.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const BASE = {
  ".headerbot.yml": 'layers:\n  - from: "model/**"\n    deny: ["view/**"]\n',
  "view/theme.h": "#pragma once\n\nstruct Theme { int accent; };\n",
  "model/tax.h": "#pragma once\n\nstruct Tax { int percent; };\n",
};

export const layering = defineRule({
  id: "layering",
  group: "Impact",
  severity: "warning",
  docs: {
    summary: "A new include crosses a boundary that `layers` forbids.",
    why: "A dependency in the wrong direction costs one line to add and much work to take out. The rule goes by the file that the include leads to, however it is spelt. A header outside the repository is matched by its spelling.",
    disableWhen: "You have no `layers`: it is quiet then.",
    bad: {
      base: BASE,
      change: { "model/invoice.h": '#pragma once\n#include "../view/theme.h"\n\nstruct Invoice { Theme theme; };\n' },
    },
    good: {
      base: BASE,
      change: { "model/invoice.h": '#pragma once\n#include "tax.h"\n\nstruct Invoice { Tax tax; };\n' },
    },
  },
  *check(context) {
    const layers = context.settings.layers.map(({ from, deny }) => ({
      from,
      holds: globMatcher([from]),
      denied: deny.map((glob) => ({ glob, holds: globMatcher([glob]) })),
    }));
    for (const { instance, inclusion, line } of layers.length > 0 ? editedInclusions(context) : []) {
      const target = targetOf(inclusion) ?? inclusion.include.name;
      const layer = layers.find(
        ({ holds, denied }) => holds(instance.path) && denied.some((each) => each.holds(target)),
      );
      if (!layer) continue;
      const { glob } = layer.denied.find((each) => each.holds(target))!;
      yield {
        evidence: POLICY,
        message: `This includes ${code(target)}, and the configuration does not let ${code(layer.from)} depend on ${code(glob)}. Move what both need to a place that both may include.`,
        path: instance.path,
        line,
        key: context.change?.basePathOf(target) ?? target,
      };
    }
  },
});
