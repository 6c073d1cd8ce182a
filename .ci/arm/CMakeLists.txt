# The modules that .ci/check-arm builds. The others would need Arm builds of the image libraries.
cmake_minimum_required(VERSION 3.22)
project(ndevm_on_arm LANGUAGES CXX)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
set(NDEVM_BUILD_TESTS ON)
set(CMAKE_CXX_EXTENSIONS OFF)
enable_testing()
find_package(GTest REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(${root} ndevm)
include(${root}/cmake/Modules.cmake)
add_subdirectory(${root}/support support)
add_subdirectory(${root}/generators generators)
