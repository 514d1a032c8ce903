// Which declaration a name refers to, and in which scope.
import { C, CPP } from "../support/compiler.js";
import { testChange, testIdiom } from "../support/scenario.js";
import { include, lines, main, once } from "../support/source-text.js";

testChange("two C structs each hold an unnamed union of one name", {
  build: C,
  change: {
    "main.c": main(
      "sizeof(struct pipe) == 0",
      "struct pipe { union { int fd; } u; };",
      "struct timer { union { long due; } u; };",
    ),
  },
});

testChange("a class has a typedef with the name of another header's class", {
  build: CPP,
  change: {
    "kinds.h": once("struct cursor { int at; };"),
    "walk.h": once("struct Walk { using cursor = int; cursor start() { return 0; } };"),
    "main.cpp": main("Walk().start()", include("kinds.h"), include("walk.h")),
  },
});

testIdiom("a macro's body names what only its user includes", {
  build: CPP,
  change: {
    "sink.h": once("inline int emit(int level) { return level; }"),
    "note.h": once('#define NOTE(level) (emit(level) + std::puts(""))', "#define QUIET 0"),
    "quiet.cpp": lines(include("note.h"), "int quiet() { return QUIET; }"),
    "main.cpp": main("NOTE(0)", include("<cstdio>", "note.h", "sink.h")),
  },
});

testChange("a header that needs its includers already needs one name more", {
  build: C,
  base: {
    "types.h": once("typedef int Client;", "typedef int Table;"),
    "script.h": once("int run(Client client);"),
    "main.c": main("0", include("types.h"), include("script.h")),
  },
  change: { "script.h": once("int run(Client client);", "Table scripts(void);") },
});

testIdiom("a nested class that is defined outside its owner derives from a library's template", {
  build: CPP,
  external: { "include/table.h": "namespace lib { template <class T, auto... Keys> struct table {}; }\n" },
  change: {
    "main.cpp": main(
      "0",
      include("<memory>", "<table.h>"),
      "namespace jobs {",
      "struct Job { int id, age, size; };",
      "class Queue { class Set; std::unique_ptr<Set> set; public: Queue(); ~Queue(); };",
      "using namespace lib;",
      "class Queue::Set final : public table<Job, &Job::id, &Job::age, &Job::size> {};",
      "}",
      "jobs::Queue::Queue() {}",
      "jobs::Queue::~Queue() {}",
    ),
  },
});

testIdiom("an unqualified getline with a stream is the one in std", {
  build: CPP,
  change: {
    "main.cpp": main(
      "0",
      include("<istream>", "<string>"),
      "void skip(std::istream& in, std::string& s) { getline(in, s); }",
    ),
  },
});

testIdiom("a qualifier is an alias of a template argument's member", {
  build: CPP,
  change: {
    "main.cpp": main(
      "0",
      "template <class Json> struct Reader { using event = typename Json::event; int last() { return int(event::end); } };",
      "enum class event { end };",
    ),
  },
});
