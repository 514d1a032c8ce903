// How each framework spells its headers and its names. None of this needs a table.

export const FRAMEWORKS = ["Qt", "GLib", "GTK", "Boost", "GoogleTest", "Catch2"] as const;
export type Framework = (typeof FRAMEWORKS)[number];

export interface Conventions {
  /** Matches the includes that the table may cover. Its first group is the header's name in the table. */
  readonly headers: RegExp;
  /** Matches the names that a version of the framework may declare, whether or not the table has them. */
  readonly names: RegExp;
  /** Names that the table leaves out to stay small. They arrive only `through` one header, if one is given. */
  readonly unlisted: readonly { readonly names: RegExp; readonly through?: string }[];
}

/** A header is known without its module, since headers move between modules: `QAction` is in QtGui since Qt 6. */
export const QT_MODULES = "Core Gui Widgets Network Concurrent DBus PrintSupport Sql Xml Test"
  .split(" ")
  .map((module) => `Qt${module}`);

export const CONVENTIONS: Record<Framework, Conventions> = {
  Qt: {
    headers: new RegExp(String.raw`^(?:(?:${QT_MODULES.join("|")})/)?(Q[A-Zt]\w*|q[\w-]+\.h)$`),
    names: /^(?:Q[A-Z_t]|q[A-Z]|qt_|q(?:2\d|xp)(?:::|$)|q(?:u?int|u?long|float|size|ptr|real|str|v?sn|mem|obj|graph))/,
    unlisted: [
      { names: /^(?:gl[A-Z]|GL[A-Z_a-z]|PFNGL|khronos_|KHRONOS_)/, through: "qopengl.h" },
      { names: /^(?:[Vv]k[A-Z]|VK_|VKAPI_|PFN_vk)/, through: "qvulkaninstance.h" },
    ],
  },
  GLib: {
    headers: /^((?:glib|glib-object|glib-unix|gmodule|(?:glib|gobject|gio)\/g[\w-]+)\.h)$/,
    names: /^_?(?:g_|G_|G[A-Z][A-Za-z]*[a-z]|glib_|GLIB_|G(?:IO|OBJECT|MODULE|U?INT\d*|S?SIZE|U?LONG|POINTER)_)/,
    unlisted: [],
  },
  GTK: {
    headers: /^((?:gtk|gdk|gsk|gdk-pixbuf|pango|atk)\/[\w-]+\.h)$/,
    names: /^_?(?:(?:g[tds]k|pango|atk|cairo|graphene)_|(?:G[TDS]K|PANGO|ATK|CAIRO|GRAPHENE)_|G[tds]k|Pango|Atk)/,
    unlisted: [{ names: /^_?(?:hb|HB)_/, through: "pango/pango.h" }],
  },
  Boost: {
    headers: /^(boost\/.+\.hpp)$/,
    names: /^(?:boost(?:::|_|$)|BOOST_)/,
    unlisted: [
      { names: /^boost::(?:.*::)?(?:\w*(?:detail|impl|aux|adl)\w*|\w+_)::|^(?:mpl_::|boost_)/ },
      { names: /^BOOST_(?:PP_|PREPROCESSOR_|MPL_(?:AUX|PP|CFG)_|(?:\w+_)?(?:DETAIL|AUX|HPP|IPP|INCLUDED)(?:_|$))/ },
    ],
  },
  GoogleTest: {
    headers: /^((?:gtest|gmock)\/[\w-]+\.h)$/,
    names: /^(?:testing(?:::|$)|(?:GTEST|GMOCK|EXPECT|ASSERT|MOCK|MATCHER|TYPED_TEST|INSTANTIATE)_)/,
    unlisted: [],
  },
  Catch2: {
    headers: /^(?:catch2\/(?=.)|(?=catch\.hpp$))(.+\.hpp)$/,
    names: /^(?:Catch(?:::|$)|(?:CATCH|INTERNAL_CATCH|REQUIRE|CHECK|STATIC_(?:REQUIRE|CHECK)|TEMPLATE|GENERATE)_)/,
    unlisted: [],
  },
};
