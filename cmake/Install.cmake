# `cmake --install` and the Debian package.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Libraries that came from modules or a home folder are found again without LD_LIBRARY_PATH.
set_target_properties(epiweave epiweave_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS epiweave)
install(TARGETS epiweave_shared EXPORT epiweave)
install(DIRECTORY include/epiweave TYPE INCLUDE)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/epiweave")
install(EXPORT epiweave NAMESPACE epiweave:: FILE epiweaveConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(epiweaveConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/epiweaveConfigVersion.cmake" DESTINATION "${package_folder}")

install(DIRECTORY configs data jobs examples DESTINATION "${CMAKE_INSTALL_DATADIR}/epiweave"
  USE_SOURCE_PERMISSIONS OPTIONAL)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE CITATION.cff TYPE DOC OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The epiweave developers")
set(CPACK_PACKAGE_DESCRIPTION
  "Fits transmission models to case counts, with chains over MPI ranks, and writes
results that open in Python and R. Includes the C++ library and its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# Shared libraries are found from the binaries; mpirun is not one.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(EPIWEAVE_MPI)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
