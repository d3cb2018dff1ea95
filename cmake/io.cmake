# Defines chromacomb::io where its dependencies are found, so that users of the core alone do not need them.
# The build and the installed package both include this.
find_package(SQLite3 QUIET)
find_package(PNG QUIET)
find_path(CHROMACOMB_RAPIDJSON_DIR rapidjson/reader.h)

if(SQLite3_FOUND AND PNG_FOUND AND CHROMACOMB_RAPIDJSON_DIR AND NOT TARGET chromacomb::io)
    add_library(chromacomb_io INTERFACE)
    add_library(chromacomb::io ALIAS chromacomb_io)
    target_include_directories(chromacomb_io SYSTEM INTERFACE ${CHROMACOMB_RAPIDJSON_DIR})
    target_link_libraries(chromacomb_io INTERFACE chromacomb::chromacomb SQLite::SQLite3 PNG::PNG)
endif()
