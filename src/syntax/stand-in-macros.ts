// Stand-ins for the macros of GLib and Qt that write declarations or decorate them. Each declares and defines the same
// names as the real macro, with the same linkage. A body holds only the references to the project's own names.
import type { Language } from "../base/file-kinds.js";

type Definitions = Readonly<Record<string, string>>;

/** Gives each of the names the same definition. */
const each = (names: string, text: string): Definitions =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, text]));

const VISIBLE = ' __attribute__((visibility("default")))';
const HIDDEN = ' __attribute__((visibility("hidden")))';

/** The function that registers a type. The caller's `code` may use the local variable. */
const registration = (signature: string, references: string): string =>
  `${signature} { GType g_define_type_id; ${references} { code; } }`;

const CLASS_MEMBERS = `
  static void t##_init(T *self);
  static void t##_class_init(T##Class *klass);
  static void *t##_parent_class = 0;
  static int T##_private_offset;
  static void t##_class_intern_init(void *klass) { t##_parent_class; T##_private_offset; t##_class_init(klass); }
  static inline void *t##_get_instance_private(T *self) { T##_private_offset; }`;
const CLASS_REFERENCES = "parent; sizeof(T); sizeof(T##Class); t##_class_intern_init; t##_init;";

const typeFunctions = (references: string): string => `
  static GType t##_get_type_once(void);
  GType t##_get_type(void) { return t##_get_type_once(); }
  ${registration("static GType t##_get_type_once(void)", references)}`;

const CLASS = CLASS_MEMBERS + typeFunctions(CLASS_REFERENCES);
const DYNAMIC_CLASS = `${CLASS_MEMBERS}
  static void t##_class_finalize(T##Class *klass);
  static GType t##_type_id = 0;
  GType t##_get_type(void) { return t##_type_id; }
  ${registration("static void t##_register_type(GTypeModule *type_module)", `${CLASS_REFERENCES} t##_class_finalize;`)}`;
const INTERFACE = `
  static void t##_default_init(T##Interface *klass);
  ${registration("GType t##_get_type(void)", "parent; sizeof(T##Interface); t##_default_init;")}`;

const withCode = (body: string, code: string): string => body.replace("{ code; }", code);

/** What `g_autoptr` and its kind need for a type. */
const cleanup = (type: string, reference = ""): string => `
  typedef ${type} *${type}##_autoptr;
  typedef GList *${type}##_listautoptr;
  typedef GSList *${type}##_slistautoptr;
  typedef GQueue *${type}##_queueautoptr;
  static inline void glib_autoptr_clear_##${type}(${type} *p) { ${reference} }
  static inline void glib_autoptr_cleanup_##${type}(${type} **p) {}
  static inline void glib_listautoptr_cleanup_##${type}(GList **p) {}
  static inline void glib_slistautoptr_cleanup_##${type}(GSList **p) {}
  static inline void glib_queueautoptr_cleanup_##${type}(GQueue **p) {}`;

const DECLARED_TYPE = `(T, t, MODULE, NAME, Parent)
  GType t##_get_type(void);
  typedef struct _##T T;
  ${cleanup("T")}
  static inline T *MODULE##_##NAME(void *p) { t##_get_type(); }
  static inline int MODULE##_IS_##NAME(void *p) { t##_get_type(); }`;

/** The variants of `G_DEFINE_TYPE` with this ending. */
const classMacros = (ending: string): string =>
  ["", "ABSTRACT_", "FINAL_"].map((kind) => `G_DEFINE_${kind}TYPE${ending}`).join(" ");

const GLIB: Definitions = {
  ...each(classMacros(""), `(T, t, parent) ${withCode(CLASS, "")}`),
  ...each(classMacros("_WITH_CODE"), `(T, t, parent, code) ${CLASS}`),
  ...each(classMacros("_WITH_PRIVATE"), `(T, t, parent) ${withCode(CLASS, "sizeof(T##Private);")}`),
  G_DEFINE_TYPE_EXTENDED: `(T, t, parent, flags, code) ${CLASS}`,
  G_DEFINE_DYNAMIC_TYPE: `(T, t, parent) ${withCode(DYNAMIC_CLASS, "")}`,
  G_DEFINE_DYNAMIC_TYPE_EXTENDED: `(T, t, parent, flags, code) ${DYNAMIC_CLASS}`,
  G_DEFINE_INTERFACE: `(T, t, parent) ${withCode(INTERFACE, "")}`,
  G_DEFINE_INTERFACE_WITH_CODE: `(T, t, parent, code) ${INTERFACE}`,
  G_DEFINE_BOXED_TYPE: `(T, t, copy, release) ${withCode(typeFunctions("copy; release;"), "")}`,
  G_DEFINE_BOXED_TYPE_WITH_CODE: `(T, t, copy, release, code) ${typeFunctions("copy; release;")}`,
  G_DEFINE_POINTER_TYPE: `(T, t) ${withCode(typeFunctions(""), "")}`,
  G_DEFINE_POINTER_TYPE_WITH_CODE: `(T, t, code) ${typeFunctions("")}`,
  ...each("G_DEFINE_ENUM_TYPE G_DEFINE_FLAGS_TYPE", "(T, t, ...) GType t##_get_type(void) { __VA_ARGS__; }"),
  G_DEFINE_ENUM_VALUE: "(value, nick) value",
  G_DEFINE_QUARK: "(text, t) GQuark t##_quark(void) {}",
  G_DEFINE_AUTOPTR_CLEANUP_FUNC: `(T, release) ${cleanup("T", "release;")}`,
  ...each("G_ADD_PRIVATE G_ADD_PRIVATE_DYNAMIC", "(T) { sizeof(T##Private); }"),
  ...each("G_IMPLEMENT_INTERFACE G_IMPLEMENT_INTERFACE_DYNAMIC", "(type, init) { type; init; }"),
  G_DECLARE_FINAL_TYPE: `${DECLARED_TYPE}
    typedef struct { Parent##Class parent_class; } T##Class;
    ${cleanup("T##Class")}`,
  G_DECLARE_DERIVABLE_TYPE: `${DECLARED_TYPE}
    typedef struct _##T##Class T##Class;
    struct _##T { Parent parent_instance; };
    ${cleanup("T##Class")}
    static inline T##Class *MODULE##_##NAME##_CLASS(void *p) { t##_get_type(); }
    static inline int MODULE##_IS_##NAME##_CLASS(void *p) { t##_get_type(); }
    static inline T##Class *MODULE##_##NAME##_GET_CLASS(void *p) {}`,
  G_DECLARE_INTERFACE: `${DECLARED_TYPE}
    typedef struct _##T##Interface T##Interface;
    static inline T##Interface *MODULE##_##NAME##_GET_IFACE(void *p) { t##_get_type(); }`,
  ...each(
    `G_BEGIN_DECLS G_END_DECLS G_GNUC_CONST G_GNUC_PURE G_GNUC_MALLOC G_GNUC_UNUSED G_GNUC_NORETURN G_GNUC_DEPRECATED
    G_GNUC_NULL_TERMINATED G_GNUC_WARN_UNUSED_RESULT G_GNUC_NO_INLINE G_GNUC_NO_INSTRUMENT G_GNUC_MAY_ALIAS
    G_GNUC_EXTENSION G_GNUC_FALLTHROUGH G_DEPRECATED G_NORETURN G_NO_INLINE G_ALWAYS_INLINE`,
    "",
  ),
  ...each(
    `G_GNUC_PRINTF G_GNUC_SCANF G_GNUC_FORMAT G_GNUC_STRFTIME G_GNUC_ALLOC_SIZE G_GNUC_ALLOC_SIZE2
    G_GNUC_DEPRECATED_FOR G_DEPRECATED_FOR G_UNAVAILABLE`,
    "(...)",
  ),
  G_GNUC_INTERNAL: HIDDEN,
  G_MODULE_EXPORT: VISIBLE,
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS: ' _Pragma("GCC diagnostic push")',
  G_GNUC_END_IGNORE_DEPRECATIONS: ' _Pragma("GCC diagnostic pop")',
};

const QT: Definitions = {
  Q_DECLARE_LOGGING_CATEGORY: "(name) extern const QLoggingCategory &name();",
  Q_LOGGING_CATEGORY:
    "(name, ...) const QLoggingCategory &name() { static const QLoggingCategory category{__VA_ARGS__}; }",
  Q_DECLARE_FLAGS: "(Flags, Enum) typedef QFlags<Enum> Flags;",
  Q_GLOBAL_STATIC: "(T, name, ...) static QGlobalStatic<T> name = new T(__VA_ARGS__);",
  Q_GLOBAL_STATIC_WITH_ARGS: "(T, name, arguments) static QGlobalStatic<T> name = new T arguments;",
  QT_FORWARD_DECLARE_CLASS: "(name) class name;",
  QT_FORWARD_DECLARE_STRUCT: "(name) struct name;",
  // The namespace is empty unless Qt itself was configured with one, which no distribution does.
  ...each(
    `QT_BEGIN_NAMESPACE QT_END_NAMESPACE QT_USE_NAMESPACE Q_INVOKABLE Q_SCRIPTABLE Q_EMIT Q_DECL_UNUSED Q_NORETURN
    Q_DECL_DEPRECATED Q_REQUIRED_RESULT Q_DECL_PURE_FUNCTION Q_DECL_CONST_FUNCTION Q_DECL_COLD_FUNCTION Q_NEVER_INLINE`,
    "",
  ),
  ...each("Q_DECL_DEPRECATED_X Q_ATTRIBUTE_FORMAT_PRINTF", "(...)"),
  ...each("Q_DECL_EXPORT Q_DECL_IMPORT", VISIBLE),
  ...each("Q_DECL_NOEXCEPT Q_DECL_NOTHROW", " noexcept"),
  ...each("Q_DECL_CONSTEXPR Q_DECL_RELAXED_CONSTEXPR", " constexpr"),
  Q_DECL_HIDDEN: HIDDEN,
  Q_DECL_OVERRIDE: " override",
  Q_DECL_FINAL: " final",
  Q_ALWAYS_INLINE: " inline",
};

const DEFINITIONS = new Map(Object.entries({ ...GLIB, ...QT }));
const IN_CPP = new Map(Object.entries({ G_BEGIN_DECLS: ' extern "C" {', G_END_DECLS: " }" }));

/** The start of the name of every stand-in that pastes a name together. */
export const PASTING_STAND_IN_PREFIX = "G_DE";

/** What would follow the name in the stand-in's `#define`. Undefined if there is no stand-in. This loads no table. */
export function standInMacro(name: string, language: Language): string | undefined {
  const text = DEFINITIONS.get(name);
  return text !== undefined && language === "c++" ? (IN_CPP.get(name) ?? text) : text;
}

export const isQtStandIn = (name: string): boolean => Object.hasOwn(QT, name);
