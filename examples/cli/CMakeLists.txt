find_package(CLI11 REQUIRED)
find_path(CHROMACOMB_STB_DIR stb_easy_font.h PATH_SUFFIXES stb REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(chromacomb-cli ${sources})
set_target_properties(chromacomb-cli PROPERTIES OUTPUT_NAME chromacomb)
chromacomb_build_as_one(chromacomb-cli)
target_include_directories(chromacomb-cli PRIVATE .)
target_include_directories(chromacomb-cli SYSTEM PRIVATE ${CHROMACOMB_STB_DIR})
target_link_libraries(chromacomb-cli PRIVATE chromacomb::io CLI11::CLI11)
set_source_files_properties(parser.cpp PROPERTIES COMPILE_DEFINITIONS CHROMACOMB_VERSION="${PROJECT_VERSION}")
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
chromacomb_link_presets(chromacomb-cli)

# Sources that run kernels of their own are built for each instruction set.
file(GLOB dispatched_sources CONFIGURE_DEPENDS dispatched/*.cpp)
chromacomb_dispatch(chromacomb-cli ${dispatched_sources})

if(CHROMACOMB_INSTALL)
    install(TARGETS chromacomb-cli)
endif()
