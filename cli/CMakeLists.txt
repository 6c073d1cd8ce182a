find_package(CLI11 REQUIRED)

ndevm_add_library(cli)
# Commands register themselves, and a linker keeps them only if they share a unit with run_program.
set_target_properties(ndevm_cli PROPERTIES UNITY_BUILD ON)
target_compile_definitions(ndevm_cli PRIVATE NDEVM_VERSION="${PROJECT_VERSION}")
target_link_libraries(ndevm_cli PUBLIC ndevm::engine ndevm::support
                                PRIVATE $<BUILD_INTERFACE:CLI11::CLI11>)
foreach(module formats generators analysis experiments)
  if(TARGET ndevm::${module})
    target_link_libraries(ndevm_cli PUBLIC ndevm::${module})
  endif()
endforeach()

add_executable(ndevm main.cpp)
ndevm_target_defaults(ndevm)
target_link_libraries(ndevm PRIVATE ndevm::cli)
set_target_properties(ndevm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

ndevm_add_tests(cli ndevm::cli)
if(TARGET cli_tests)
  add_dependencies(cli_tests ndevm)
  target_compile_definitions(cli_tests PRIVATE NDEVM_PROGRAM="$<TARGET_FILE:ndevm>")
endif()
