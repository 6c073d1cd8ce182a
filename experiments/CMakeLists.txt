find_package(benchmark REQUIRED)
find_package(Threads REQUIRED)

ndevm_add_library(experiments)
# Operations register themselves, and a linker keeps them only if they share a unit with the registry.
if(NOT NDEVM_UNITY)
  file(GLOB operations CONFIGURE_DEPENDS src/operations/*.cpp)
  set_target_properties(ndevm_experiments PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(src/registry.cpp ${operations} PROPERTIES UNITY_GROUP operations)
endif()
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
