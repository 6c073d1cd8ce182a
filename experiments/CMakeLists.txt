# A program in the build folder finds the bundled specs beside it.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/specs ${PROJECT_BINARY_DIR}/specs SYMBOLIC)

add_subdirectory(harness)
add_subdirectory(shapes)
add_subdirectory(peers)
