# The settings that every target shares, and the layout of a module: include/, src/ and tests/.

include(${CMAKE_CURRENT_LIST_DIR}/StampCommit.cmake)

# Every unit pays seconds for the libraries' headers, and an edit compiles its whole unit again.
# The linter takes a target as one unit, which also shows a local name that two files share.
if(NDEVM_LINTING)
  set(ndevm_files_in_a_unit 0)
else()
  set(ndevm_files_in_a_unit 20)
endif()

function(ndevm_target_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
  if(NDEVM_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(NDEVM_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NDEVM_UNITY}
                                             UNITY_BUILD_BATCH_SIZE ${ndevm_files_in_a_unit})
endfunction()

# Adds the library ndevm_<name>, also known as ndevm::<name>, from this folder's src/.
function(ndevm_add_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(ndevm_${name} STATIC ${sources})
  add_library(ndevm::${name} ALIAS ndevm_${name})
  set_target_properties(ndevm_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_options(ndevm_${name} PRIVATE -fno-semantic-interposition)
  # Otherwise an edit elsewhere moves the hot loops, which changes their times, and their simulated
  # mispredictions: Callgrind tells branches apart by the low 7 bits of their address. The linker
  # may take a template's code from any library, so all are aligned.
  target_compile_options(ndevm_${name} PRIVATE -falign-functions=128)
  target_include_directories(ndevm_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
  ndevm_target_defaults(ndevm_${name})
endfunction()

# For a library whose files register themselves. Nothing names them, so a linker would drop them.
function(ndevm_link_whole target)
  # The installed package knows it only by this name.
  string(REPLACE ndevm_ ndevm:: exported ${target})
  target_link_options(${target} INTERFACE
    "LINKER:--whole-archive,$<TARGET_FILE:${exported}>,--no-whole-archive")
endfunction()

# For a target outside the timed calls, where -O3 would lengthen the build by half and gain little.
function(ndevm_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Adds the program <name>_tests from this folder's tests/, linked to the further arguments.
function(ndevm_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS tests/*.cpp)
  if(NOT NDEVM_BUILD_TESTS OR NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  ndevm_target_defaults(${name}_tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_include_directories(${name}_tests PRIVATE src)
  target_compile_definitions(${name}_tests PRIVATE NDEVM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Optimising test code costs more to compile than it saves when run.
  target_compile_options(${name}_tests PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()
