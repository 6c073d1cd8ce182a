find_package(benchmark REQUIRED)
find_package(Threads REQUIRED)

ndevm_add_library(experiments)
ndevm_link_whole(ndevm_experiments)
target_link_libraries(ndevm_experiments
  PUBLIC ndevm::engine ndevm::support
  PRIVATE ndevm::formats ndevm::generators ndevm::analysis benchmark::benchmark Threads::Threads)
file(RELATIVE_PATH installed_specs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ndevm/specs)
target_compile_definitions(ndevm_experiments PRIVATE NDEVM_INSTALLED_SPECS="${installed_specs}")
# A program in the build folder finds the bundled specs beside it.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/specs ${PROJECT_BINARY_DIR}/specs SYMBOLIC)

include(BuildInfo.cmake)
# It replaces malloc, which must not be inlined.
set_source_files_properties(src/worker/malloc_hooks.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

ndevm_add_tests(experiments ndevm::experiments ndevm::formats ndevm::generators ndevm::analysis)

add_subdirectory(peers)
