find_package(benchmark REQUIRED)
find_package(Threads REQUIRED)

ndevm_add_library(experiments)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS harness/src/*.cpp shapes/src/*.cpp)
target_sources(ndevm_experiments PRIVATE ${sources})
foreach(part harness shapes)
  target_include_directories(ndevm_experiments
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${part}/include> PRIVATE ${part}/src)
endforeach()
ndevm_link_whole(ndevm_experiments)
target_link_libraries(ndevm_experiments
  PUBLIC ndevm::engine ndevm::support
  PRIVATE ndevm::formats ndevm::generators ndevm::analysis benchmark::benchmark Threads::Threads)
file(RELATIVE_PATH installed_specs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ndevm/specs)
target_compile_definitions(ndevm_experiments PRIVATE NDEVM_INSTALLED_SPECS="${installed_specs}")
# A program in the build folder finds the bundled specs beside it.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/specs ${PROJECT_BINARY_DIR}/specs SYMBOLIC)

include(harness/BuildInfo.cmake)
# It replaces malloc, which must not be inlined.
set_source_files_properties(harness/src/worker/malloc_hooks.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_subdirectory(harness)
add_subdirectory(shapes)

add_subdirectory(peers)
