# The package ndevm. It is importable from this folder's build folder, and a wheel installs it.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
Python_add_library(ndevm_python MODULE WITH_SOABI ${sources})
ndevm_target_defaults(ndevm_python)
target_link_libraries(ndevm_python
  PRIVATE pybind11::headers ndevm::formats ndevm::generators ndevm::analysis)
target_compile_definitions(ndevm_python PRIVATE NDEVM_VERSION="${PROJECT_VERSION}")
ndevm_optimise_lightly(ndevm_python)
# Other modules may hold other versions of the libraries' symbols.
target_link_options(ndevm_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
set(package ${CMAKE_CURRENT_BINARY_DIR}/ndevm)
set_target_properties(ndevm_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)

if(SKBUILD)
  install(TARGETS ndevm_python LIBRARY DESTINATION ndevm)
  return()
endif()

file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS ndevm/*.py ndevm/*.pyi ndevm/py.typed)
foreach(file ${files})
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

# Built on request, for scripts/measure_label.py.
add_library(label_call MODULE EXCLUDE_FROM_ALL benchmark/label_call.cpp)
ndevm_target_defaults(label_call)
target_link_libraries(label_call PRIVATE ndevm::engine)

if(NDEVM_BUILD_TESTS AND NDEVM_BUILD_TOOLS AND NOT NDEVM_SANITIZE)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(python PROPERTIES
    ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};NDEVM=${PROJECT_BINARY_DIR}/ndevm")
endif()
