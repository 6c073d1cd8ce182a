# Writes what a manifest says about the build into a source file. Included, it records the compiler
# and the libraries; run as a script at every build, it adds the commit.

if(CMAKE_SCRIPT_MODE_FILE)
  set(commit unknown)
  set(dirty false)
  if(EXISTS ${SOURCE}/.git)
    execute_process(COMMAND git rev-parse HEAD WORKING_DIRECTORY ${SOURCE} RESULT_VARIABLE failed
                    OUTPUT_VARIABLE head OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    execute_process(COMMAND git --no-optional-locks status --porcelain -- . :!results
                    WORKING_DIRECTORY ${SOURCE} OUTPUT_VARIABLE changes ERROR_QUIET)
    if(NOT failed)
      set(commit ${head})
    endif()
    if(changes)
      set(dirty true)
    endif()
  endif()
  configure_file(${OUTPUT}.in ${OUTPUT} @ONLY)
  return()
endif()

function(ndevm_write_build_info output)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  set(flags "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}}")
  get_target_property(engine_flags ndevm_engine COMPILE_OPTIONS)
  list(FILTER engine_flags INCLUDE REGEX "^-[Ofm]")
  list(JOIN engine_flags " " engine_flags)
  string(STRIP "${flags} ${engine_flags}" flags)

  set(libraries "")
  foreach(library benchmark fmt nlohmann_json Eigen3 Boost TBB)
    find_package(${library} QUIET)
    string(APPEND libraries "{\"${library}\", \"${${library}_VERSION}\"}, ")
  endforeach()

  set(commit @commit@)
  set(dirty @dirty@)
  configure_file(src/worker/build_info.cpp.in ${output}.in @ONLY)
endfunction()

set(build_info_source ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
ndevm_write_build_info(${build_info_source})
set(stamp_commit ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${build_info_source}
                 -P ${CMAKE_CURRENT_LIST_FILE})
execute_process(COMMAND ${stamp_commit})
add_custom_target(ndevm_build_info COMMAND ${stamp_commit} BYPRODUCTS ${build_info_source} VERBATIM)
