# Adds to the library what a manifest says about ndevm's own build.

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
  configure_file(src/worker/build_info.cpp.in ${output} @ONLY)
endfunction()

set(build_info_source ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/build_info.cpp)
ndevm_write_build_info(${build_info_source})
ndevm_add_stamp(ndevm_library_stamp ${PROJECT_SOURCE_DIR})
target_sources(ndevm_harness PRIVATE ${build_info_source} $<TARGET_OBJECTS:ndevm_library_stamp>)
