# Records in a program the commit that it was built from. Included, this defines the functions; they
# run it again as a script at every build, because a commit changes nothing that CMake watches.

if(CMAKE_SCRIPT_MODE_FILE)
  function(ask_git answer)
    execute_process(COMMAND git --no-optional-locks ${ARGN} WORKING_DIRECTORY ${SOURCE}
                    OUTPUT_VARIABLE output OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(${answer} "${output}" PARENT_SCOPE)
  endfunction()

  set(commit unknown)
  set(subject "")
  set(dirty false)
  # An unpacked archive may lie inside some other repository.
  ask_git(tracked ls-files CMakeLists.txt)
  ask_git(head rev-parse --verify --quiet HEAD)
  if(NOT tracked STREQUAL "" AND NOT head STREQUAL "")
    set(commit ${head})
    ask_git(subject log -1 --no-show-signature --encoding=UTF-8 --format=%s HEAD --)
    ask_git(edited status --porcelain --untracked-files=no -- :/ :!results)
    # Of the untracked files only sources count, so that a folder of results or builds does not.
    ask_git(added ls-files --others --exclude-standard -- *.c *.cc *.cpp *.cxx *.h *.hpp
            :!*CMakeFiles/* :!*_deps/*)
    if(NOT "${edited}${added}" STREQUAL "")
      set(dirty true)
    endif()
  endif()
  string(HEX "${subject}" subject)
  string(REGEX REPLACE "(..)" "\\\\x\\1" subject "${subject}")
  file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
extern "C" {
extern const char* const @NAME@[];
const char* const @NAME@[] = {"@commit@", "@subject@", "@dirty@", "@COMPILER@"};
}
]])
  return()
endif()

# Adds the object library NAME, which defines an array NAME that describes the folder `source`.
function(ndevm_add_stamp name source)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.cpp)
  set(stamp ${CMAKE_COMMAND} -DNAME=${name} -DSOURCE=${source} -DOUTPUT=${output}
            "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  execute_process(COMMAND ${stamp})
  add_custom_target(${name}_update COMMAND ${stamp} BYPRODUCTS ${output} VERBATIM)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${output})
  add_dependencies(${name} ${name}_update)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
endfunction()

# Whatever links `library` then holds the commit of the top-level project.
function(ndevm_stamp_programs_of library)
  if(NOT TARGET ndevm_program_stamp)
    ndevm_add_stamp(ndevm_program_stamp ${CMAKE_SOURCE_DIR})
  endif()
  set_property(TARGET ${library} APPEND PROPERTY INTERFACE_LINK_LIBRARIES
               $<BUILD_INTERFACE:ndevm_program_stamp>
               $<BUILD_INTERFACE:$<TARGET_OBJECTS:ndevm_program_stamp>>)
endfunction()
