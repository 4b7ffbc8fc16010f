find_package(ZLIB REQUIRED)
epiweave_test(input ew_input ZLIB::ZLIB PkgConfig::zip)
