find_package(benchmark REQUIRED)
find_package(Threads REQUIRED)

ndevm_add_library(harness)
ndevm_optimise_lightly(ndevm_harness)
ndevm_link_whole(ndevm_harness)
target_link_libraries(ndevm_harness
  PUBLIC ndevm::support PRIVATE ndevm::analysis benchmark::benchmark Threads::Threads)
file(RELATIVE_PATH installed_specs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ndevm/specs)
target_compile_definitions(ndevm_harness PRIVATE NDEVM_INSTALLED_SPECS="${installed_specs}")

include(BuildInfo.cmake)
# These run inside the timed interval. The first replaces malloc, which must not be inlined.
set_source_files_properties(src/worker/malloc_hooks.cpp src/worker/measures.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

ndevm_add_tests(harness ndevm::harness ndevm::analysis)
