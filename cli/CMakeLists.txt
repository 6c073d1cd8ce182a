find_package(CLI11 REQUIRED)

ndevm_add_library(cli)
ndevm_optimise_lightly(ndevm_cli)
ndevm_link_whole(ndevm_cli)
target_compile_definitions(ndevm_cli PRIVATE NDEVM_VERSION="${PROJECT_VERSION}")
target_link_libraries(ndevm_cli PUBLIC ndevm::engine ndevm::support
                                PRIVATE $<BUILD_INTERFACE:CLI11::CLI11>)
target_link_libraries(ndevm_cli
  PUBLIC ndevm::formats ndevm::generators ndevm::analysis ndevm::experiments)
# A variant is aligned as the engine is, and a manifest records its flags and its commit.
target_compile_options(ndevm_cli INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-falign-functions=128;-frecord-gcc-switches>")
ndevm_stamp_programs_of(ndevm_cli)

# The program, from a main and files that register variants, operations and generators.
function(ndevm_add_program name)
  add_executable(${name} ${ARGN})
  ndevm_target_defaults(${name})
  target_link_libraries(${name} PRIVATE ndevm::cli)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                           UNITY_BUILD OFF)
endfunction()

file(GLOB own_variants CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/experiments/variants/*.cpp)
ndevm_add_program(ndevm main.cpp ${own_variants})
if(TARGET ndevm_peers)
  target_link_libraries(ndevm PRIVATE ndevm_peers)
endif()

ndevm_add_tests(cli ndevm::cli)
if(TARGET cli_tests)
  ndevm_add_program(ndevm-example main.cpp ../examples/own_variant/merge_xor.cpp
                    ../examples/own_operation/profile.cpp ../examples/own_operation/walk.cpp
                    ../examples/own_input/sorting.cpp)
  foreach(program ndevm-planted ndevm-planted-edited)
    ndevm_add_program(${program} tests/planted/planted.cpp)
    target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/experiments/harness/src
                                                  ${PROJECT_SOURCE_DIR}/experiments/shapes/src)
  endforeach()
  target_compile_definitions(ndevm-planted-edited PRIVATE NDEVM_HARMLESS_EDIT)

  find_package(benchmark REQUIRED)
  add_executable(planted-benchmarks tests/planted/benchmarks.cpp)
  target_compile_features(planted-benchmarks PRIVATE cxx_std_20)
  target_link_libraries(planted-benchmarks PRIVATE benchmark::benchmark)
  set_target_properties(planted-benchmarks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

  add_dependencies(cli_tests ndevm ndevm-example ndevm-planted ndevm-planted-edited
                   planted-benchmarks)
  target_compile_definitions(cli_tests PRIVATE NDEVM_PROGRAM="$<TARGET_FILE:ndevm>")
endif()
