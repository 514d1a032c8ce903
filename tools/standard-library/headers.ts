// The headers that the table covers.

export const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

export const ISO_C_HEADERS = words(`
  assert.h complex.h ctype.h errno.h fenv.h float.h inttypes.h iso646.h limits.h locale.h math.h setjmp.h signal.h
  stdalign.h stdarg.h stdatomic.h stdbit.h stdbool.h stdckdint.h stddef.h stdint.h stdio.h stdlib.h stdnoreturn.h
  string.h tgmath.h threads.h time.h uchar.h wchar.h wctype.h`);

export const POSIX_HEADERS = words(`
  aio.h arpa/inet.h cpio.h dirent.h dlfcn.h fcntl.h fnmatch.h ftw.h glob.h grp.h iconv.h langinfo.h libgen.h monetary.h
  mqueue.h net/if.h netdb.h netinet/in.h netinet/tcp.h nl_types.h poll.h pthread.h pwd.h regex.h sched.h search.h
  semaphore.h spawn.h strings.h sys/ipc.h sys/mman.h sys/msg.h sys/resource.h sys/select.h sys/sem.h sys/shm.h
  sys/socket.h sys/stat.h sys/statvfs.h sys/time.h sys/times.h sys/types.h sys/uio.h sys/un.h sys/utsname.h sys/wait.h
  syslog.h tar.h termios.h ucontext.h unistd.h utime.h utmpx.h wordexp.h`);

const GLIBC_HEADERS = words(`
  alloca.h byteswap.h endian.h err.h error.h execinfo.h features.h getopt.h ifaddrs.h libintl.h malloc.h memory.h
  mntent.h paths.h pty.h sys/cdefs.h sys/epoll.h sys/errno.h sys/eventfd.h sys/fcntl.h sys/file.h sys/inotify.h
  sys/ioctl.h sys/param.h sys/poll.h sys/prctl.h sys/random.h sys/sendfile.h sys/signal.h sys/signalfd.h sys/statfs.h
  sys/syscall.h sys/sysinfo.h sys/sysmacros.h sys/timeb.h sys/timerfd.h sys/vfs.h sys/xattr.h sysexits.h`);

export const C_HEADERS = [...ISO_C_HEADERS, ...POSIX_HEADERS, ...GLIBC_HEADERS];

/** C++'s names for C's headers. */
export const C_WRAPPERS = words(`
  cassert ccomplex cctype cerrno cfenv cfloat cinttypes ciso646 climits clocale cmath csetjmp csignal cstdalign cstdarg
  cstdbool cstddef cstdint cstdio cstdlib cstring ctgmath ctime cuchar cwchar cwctype`);

export const CPP_HEADERS = words(`
  algorithm any array atomic barrier bit bitset charconv chrono codecvt compare complex concepts condition_variable
  coroutine deque exception execution expected filesystem flat_map flat_set format forward_list fstream functional
  future generator initializer_list iomanip ios iosfwd iostream istream iterator latch limits list locale map mdspan
  memory memory_resource mutex new numbers numeric optional ostream print queue random ranges ratio regex
  scoped_allocator semaphore set shared_mutex source_location span spanstream sstream stack stacktrace stdexcept
  stdfloat stop_token streambuf string string_view strstream syncstream system_error thread tuple type_traits typeindex
  typeinfo unordered_map unordered_set utility valarray variant vector version`);

export const ALL_HEADERS = [...C_HEADERS, ...C_WRAPPERS, ...CPP_HEADERS];

/** `cstdio` for `stdio.h`, and the reverse. */
export function twinOf(header: string): string | undefined {
  if (C_WRAPPERS.includes(header)) return `${header.slice(1)}.h`;
  return C_WRAPPERS.find((wrapper) => `${wrapper.slice(1)}.h` === header);
}
