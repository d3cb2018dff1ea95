include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/chromacomb)
write_basic_package_version_file(chromacomb-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS chromacomb EXPORT chromacomb-targets)
install(EXPORT chromacomb-targets NAMESPACE chromacomb:: DESTINATION ${package_dir})
install(FILES cmake/chromacomb-config.cmake cmake/dispatch.cmake cmake/dependencies.cmake cmake/isolate.cmake cmake/presets.cpp
    cmake/video.cpp ${PROJECT_BINARY_DIR}/chromacomb-config-version.cmake DESTINATION ${package_dir})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(CHROMACOMB_BUILD_C)
    install(TARGETS chromacomb_c EXPORT chromacomb-c-targets)
    install(EXPORT chromacomb-c-targets NAMESPACE chromacomb:: DESTINATION ${package_dir})
    # The .pc file finds everything from its own place, so that it holds wherever a package is unpacked.
    file(RELATIVE_PATH include_dir_from_pc_dir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    configure_file(cmake/chromacomb.pc.in chromacomb.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/chromacomb.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

if(WIN32)
    # The programs are linked statically, so they carry the licences that cmake/mingw-libraries gathers.
    find_path(CHROMACOMB_LICENCES_DIR flac.txt PATHS /licences)
    if(CHROMACOMB_LICENCES_DIR)
        install(DIRECTORY ${CHROMACOMB_LICENCES_DIR}/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/licences)
    endif()
    set(CPACK_GENERATOR ZIP)
else()
    set(CPACK_GENERATOR TGZ)
endif()
set(CPACK_PACKAGE_CONTACT "The chromacomb developers")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libxsimd-dev, libeigen3-dev, libsqlite3-dev, libpng-dev, libflac-dev, rapidjson-dev")
include(CPack)
