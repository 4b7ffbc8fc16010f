find_package(Iconv REQUIRED)
epiweave_library(input PUBLIC ew_base ew_graph PRIVATE Iconv::Iconv)
