// What the standards promise and no compiler can be asked about.
import type { NameKind } from "../../src/toolchain/name-table.js";
import { words } from "./headers.js";

const lists = (table: Record<string, string>): Map<string, string[]> =>
  new Map(Object.entries(table).map(([key, text]) => [key, words(text)]));
const inStd = (text: string): string[] => words(text).map((name) => `std::${name}`);

/** Inclusions that a standard or the header's manual guarantees. */
export const GUARANTEED = lists({
  "arpa/inet.h": "netinet/in.h",
  "inttypes.h": "stdint.h",
  "memory.h": "string.h",
  "pthread.h": "sched.h time.h",
  "sys/errno.h": "errno.h",
  "sys/fcntl.h": "fcntl.h",
  "sys/poll.h": "poll.h",
  "sys/signal.h": "signal.h",
  "sys/time.h": "sys/select.h",
  "sys/vfs.h": "sys/statfs.h",
  "tgmath.h": "math.h complex.h",
  "threads.h": "time.h",
  bitset: "string iosfwd",
  ccomplex: "complex",
  ctgmath: "complex cmath",
  ios: "iosfwd",
  iostream: "ios streambuf istream ostream",
  ranges: "iterator",
});

/** Headers whose interface, or decades of use, need another header whole. */
export const UNAVOIDABLE = lists({
  "netdb.h": "netinet/in.h",
  "netinet/in.h": "sys/socket.h",
  "stdlib.h": "alloca.h",
  "string.h": "strings.h",
  "sys/file.h": "fcntl.h",
  "sys/param.h": "limits.h sys/types.h endian.h",
  "sys/socket.h": "sys/types.h",
  "sys/types.h": "sys/select.h endian.h",
  "unistd.h": "getopt.h",
  chrono: "ratio",
  codecvt: "locale",
  condition_variable: "mutex chrono",
  filesystem: "string system_error chrono",
  format: "string",
  fstream: "istream ostream",
  future: "chrono system_error",
  ios: "string system_error",
  istream: "ios ostream streambuf",
  locale: "string",
  mutex: "chrono",
  ostream: "ios streambuf",
  print: "format",
  queue: "deque vector",
  random: "vector",
  regex: "string stdexcept",
  shared_mutex: "chrono",
  spanstream: "istream ostream span",
  sstream: "istream ostream",
  stack: "deque",
  stdexcept: "string exception",
  string: "string_view",
  strstream: "istream ostream",
  syncstream: "ostream",
  system_error: "string stdexcept",
  thread: "chrono",
  typeindex: "typeinfo",
});

/** By name, a header whose interface needs it although it needs no more of the name's own header. */
export const NEEDED_BY = lists({ "std::locale": "ios" });

/** Names that the interfaces of so many headers mention that they are in order wherever they arrive. */
export const UNFUSSED = new Set([
  ...words("size_t ssize_t ptrdiff_t nullptr_t wchar_t NULL std"),
  ...inStd(`
    size_t ptrdiff_t nullptr_t move forward pair make_pair swap get declval initializer_list begin end cbegin cend
    rbegin rend crbegin crend size ssize empty data allocator char_traits hash less equal_to tuple_size tuple_element
    piecewise_construct in_place in_place_t strong_ordering weak_ordering partial_ordering`),
]);

/** Names that stay wherever they arrive today, as base classes or member types of what the header declares. */
export const UNAVOIDABLE_NAMES = new Set(
  inStd(`
    exception reverse_iterator iterator_traits input_iterator_tag output_iterator_tag forward_iterator_tag
    bidirectional_iterator_tag random_access_iterator_tag true_type false_type integral_constant`),
);

/** Of several homes, the first of these is suggested. */
export const PREFERRED_HOMES = words(`
  stddef.h stdint.h stdarg.h stdio.h stdlib.h string.h time.h math.h limits.h errno.h signal.h wchar.h sys/types.h
  sys/stat.h sys/uio.h sys/socket.h unistd.h fcntl.h sys/time.h netinet/in.h sched.h pthread.h
  cstddef cstdint cstdio cstdlib ctime cmath atomic print utility functional type_traits iterator memory tuple
  string format algorithm ranges chrono syncstream system_error`);

/** Homes that come first whatever was observed: the customary one, or that of a name which C++23 no longer has. */
export const HOMES = new Map<string, string[]>([
  ["algorithm", inStd("random_shuffle remove")],
  ["arpa/inet.h", words("htonl htons ntohl ntohs")],
  ["cstdlib", inStd("abs")],
  ["exception", inStd("uncaught_exception unexpected_handler set_unexpected get_unexpected")],
  ["fcntl.h", words("AT_FDCWD")],
  [
    "functional",
    inStd(`
      unary_function binary_function bind1st bind2nd binder1st binder2nd ptr_fun mem_fun mem_fun_ref not1 not2
      unary_negate binary_negate`),
  ],
  ["memory", inStd("auto_ptr raw_storage_iterator get_temporary_buffer return_temporary_buffer")],
  ["memory_resource", inStd("pmr")],
  [
    "pthread.h",
    words("t attr_t cond_t condattr_t key_t mutex_t mutexattr_t once_t rwlock_t rwlockattr_t barrier_t spinlock_t").map(
      (name) => `pthread_${name}`,
    ),
  ],
  ["sys/types.h", words("ssize_t pid_t off_t uid_t")],
  ["sys/wait.h", words("WEXITSTATUS WIFEXITED WIFSIGNALED WIFSTOPPED WNOHANG WSTOPSIG WTERMSIG WUNTRACED")],
  ["ranges", inStd("ranges")],
  ["sys/time.h", ["struct timeval"]],
  ["tuple", inStd("get tuple_size tuple_element")],
  ["type_traits", inStd("common_type result_of result_of_t is_literal_type is_literal_type_v")],
]);

const BIT_OPERATIONS = words(`
  leading_zeros leading_ones trailing_zeros trailing_ones first_leading_zero first_leading_one first_trailing_zero
  first_trailing_one count_zeros count_ones has_single_bit bit_width bit_floor bit_ceil`);

/** C23's additions that glibc 2.36 lacks. */
export const NEWER_THAN_GLIBC: readonly { header: string; kind: NameKind; names: readonly string[] }[] = [
  {
    header: "stdbit.h",
    kind: "function",
    names: BIT_OPERATIONS.flatMap((name) => ["", "_uc", "_us", "_ui", "_ul", "_ull"].map((to) => `stdc_${name}${to}`)),
  },
  { header: "stdlib.h", kind: "function", names: words("free_sized free_aligned_sized memalignment") },
  { header: "string.h", kind: "function", names: words("memset_explicit") },
];

/** Names with a leading underscore that programs are meant to use. */
export const PUBLIC_UNDERSCORED =
  /^_(?:exit|Exit|longjmp|setjmp|tolower|toupper|Complex_I|IO[FLN]BF|IO(?:R|W|WR)?|(?:SC|PC|CS|PATH)_\w+)$/;

/** Words of the language that some header defines in some mode, or that stand where a declaration's name might. */
export const KEYWORDS = {
  c: new Set(words("const inline int restrict")),
  "c++": new Set(words("alignas alignof bool const false inline int noexcept static_assert true")),
};
