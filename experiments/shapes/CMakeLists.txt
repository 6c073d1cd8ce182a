ndevm_add_library(experiments)
target_sources(ndevm_experiments PRIVATE ../textbook/keys.cpp)
set_source_files_properties(../textbook/keys.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
ndevm_link_whole(ndevm_experiments)
target_link_libraries(ndevm_experiments
  PUBLIC ndevm::harness ndevm::engine ndevm::support
  PRIVATE ndevm::formats ndevm::generators ndevm::analysis)
target_include_directories(ndevm_experiments PRIVATE ../harness/src)

ndevm_add_tests(experiments ndevm::experiments ndevm::formats ndevm::generators ndevm::analysis)
if(TARGET experiments_tests)
  target_include_directories(experiments_tests PRIVATE ../harness/src)
endif()
