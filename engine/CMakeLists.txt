find_package(Boost REQUIRED)
find_package(TBB REQUIRED)

ndevm_add_library(engine)
target_link_libraries(ndevm_engine PRIVATE $<BUILD_INTERFACE:Boost::headers> TBB::tbb)
if(NDEVM_ASSERTIONS OR NDEVM_SANITIZE)
  # Public, because it changes a class in the headers.
  target_compile_definitions(ndevm_engine PUBLIC NDEVM_ASSERTIONS)
endif()
if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT NDEVM_SANITIZE)
  target_compile_options(ndevm_engine PRIVATE -O3)
endif()
# Apart, the algorithms compile in parallel and do not share an inlining budget.
if(NOT NDEVM_LINTING AND NOT NDEVM_SANITIZE)
  set_target_properties(ndevm_engine PROPERTIES UNITY_BUILD OFF)
  # Parsing these again for each file would take a quarter of the build.
  target_precompile_headers(ndevm_engine PRIVATE <algorithm> <array> <atomic> <bit> <functional>
    <memory> <numeric> <optional> <span> <stdexcept> <string> <vector>)
endif()

ndevm_add_tests(engine ndevm::engine)

if(NDEVM_BUILD_TOOLS)
  # Built on request. scripts/measure_planner.py runs the first.
  foreach(benchmark time_paths time_polygons)
    add_executable(${benchmark} EXCLUDE_FROM_ALL benchmark/${benchmark}.cpp)
    ndevm_target_defaults(${benchmark})
    ndevm_optimise_lightly(${benchmark})
    target_include_directories(${benchmark} PRIVATE src)
    target_link_libraries(${benchmark} PRIVATE ndevm::generators ndevm::support)
  endforeach()
endif()
