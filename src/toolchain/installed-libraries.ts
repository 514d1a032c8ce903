// Recognises the headers of the operating system and of well-known libraries that are installed ready-built. Unlike an
// SDK that is compiled with the project, such a library never includes one of the project's headers.

const FOLDERS = `
  sys linux asm net netinet arpa mach machine bsd security selinux systemd X11 xcb xkbcommon GL GLES2 GLES3 EGL GLFW
  vulkan SDL2 SDL3 SFML openssl gnutls curl event2 libxml libpq sqlite3 unicode libav\\w+ libsw\\w+ alsa pulse pipewire
  gst gtk gdk gio glib gtkmm gdkmm giomm glibmm sigc\\+\\+ cairo cairomm pango dbus Qt\\w+ boost gtest gmock catch2
  benchmark absl google grpc grpcpp fmt spdlog nlohmann json json-c rapidjson yaml-cpp Eigen opencv2 tbb readline
  Core\\w+ IOKit Security Foundation`;
const FILES = `
  Q[A-Z]\\w+ (?:zlib|zstd|lz4|lzma|bzlib|archive|png|jpeglib|sqlite3|expat|yaml|pcre2?|uv|ev|event|zmq|gmp|sodium|gcrypt
  |libudev|libusb|libinput|libssh2?|n?curses|glib|glib-object|cairo|SDL\\w*|wayland-[\\w-]+|Python|jni|omp|mpi|windows
  |winsock2?|ws2tcpip|io|direct|process|intrin|\\w+intrin|arm_neon|cpuid)\\.h`;

const alternatives = (list: string): string => list.replace(/\s+\|/g, "|").trim().split(/\s+/).join("|");
const INSTALLED = new RegExp(`^(?:(?:${alternatives(FOLDERS)})/|(?:${alternatives(FILES)})$)`);

/** `name` is spelt as in the `#include`. */
export const isInstalledLibraryHeader = (name: string): boolean => INSTALLED.test(name);
