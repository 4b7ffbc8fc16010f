find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(zip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
epiweave_library(input SUBFOLDERS PUBLIC ew_base ew_graph
  PRIVATE Iconv::Iconv ZLIB::ZLIB pugixml::pugixml PkgConfig::zip PkgConfig::utf8proc
    nlohmann_json::nlohmann_json)
