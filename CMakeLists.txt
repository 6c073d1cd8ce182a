cmake_minimum_required(VERSION 3.22)
# The only place of the version: the program, the packages and pyproject.toml take it from here.
project(ndevm VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "Orthogonal polytopes in the Extreme Vertices Model, and a harness that times them")

option(NDEVM_BUILD_TOOLS "Build the file formats, the harness and the ndevm program" ${PROJECT_IS_TOP_LEVEL})
option(NDEVM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NDEVM_PYTHON "Build the Python package" OFF)
option(NDEVM_WERROR "Treat warnings in the source as errors" OFF)
option(NDEVM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(NDEVM_ASSERTIONS "Check the engine's own promises as it runs; NDEVM_SANITIZE implies it" OFF)
option(NDEVM_UNITY "Compile the files outside the engine in batches, which parse their libraries once" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(cmake/Modules.cmake)

if(NDEVM_BUILD_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
endif()

add_subdirectory(engine)
if(NDEVM_BUILD_TOOLS OR NDEVM_PYTHON)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
  foreach(module support engine/formats generators analysis)
    add_subdirectory(${module})
  endforeach()
endif()
if(NDEVM_BUILD_TOOLS)
  add_subdirectory(experiments)
  add_subdirectory(cli)
endif()
if(NDEVM_PYTHON)
  add_subdirectory(python)
endif()

include(cmake/Install.cmake)
