// Cycles that include guards make harmless.
import { CPP } from "../support/compiler.js";
import { testIdiom } from "../support/scenario.js";
import { guarded, include, main, once } from "../support/source-text.js";

testIdiom("a platform header includes its dispatcher back", {
  build: CPP,
  change: {
    "lock.h": guarded("LOCK_H", "typedef int Ticket;", "#ifdef __linux__", include("lock_linux.h"), "#endif"),
    "lock_linux.h": guarded("LOCK_LINUX_H", include("lock.h"), "struct Lock { Ticket next; };"),
    "main.cpp": main("Lock{}.next", include("lock.h")),
  },
});

testIdiom("template bodies include their header back", {
  build: CPP,
  change: {
    "box.h": once("template <class T> struct Box { T get() const; };", include("box_impl.h")),
    "box_impl.h": once(include("box.h"), "template <class T> T Box<T>::get() const { return T(); }"),
    "main.cpp": main("Box<int>{}.get()", include("box.h")),
  },
});
