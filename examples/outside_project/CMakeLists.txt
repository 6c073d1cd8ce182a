# A project of someone else's that uses ndevm, either installed or fetched.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES CXX)

set(NDEVM_GIT "" CACHE STRING "Fetch ndevm from this git URL, rather than find it installed")
set(NDEVM_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
option(WITH_OWN_VARIANT "Also build the harness with a variant of our own" ON)

if(NDEVM_GIT)
  include(FetchContent)
  set(NDEVM_BUILD_TOOLS ${WITH_OWN_VARIANT})
  FetchContent_Declare(ndevm GIT_REPOSITORY ${NDEVM_GIT} GIT_TAG ${NDEVM_GIT_TAG})
  FetchContent_MakeAvailable(ndevm)
elseif(WITH_OWN_VARIANT)
  find_package(ndevm REQUIRED COMPONENTS tools)
else()
  find_package(ndevm 0.1 REQUIRED)
endif()

add_executable(frame frame.cpp)
target_link_libraries(frame PRIVATE ndevm::engine)

if(WITH_OWN_VARIANT)
  add_executable(own_ndevm main.cpp ../own_variant/merge_xor.cpp
                           ../own_operation/profile.cpp ../own_operation/walk.cpp)
  target_link_libraries(own_ndevm PRIVATE ndevm::cli)
endif()
