ndevm_add_tests(experiments ndevm::experiments ndevm::formats ndevm::generators ndevm::analysis)
if(NDEVM_BUILD_TESTS)
  target_include_directories(experiments_tests PRIVATE ../harness/src)
endif()
