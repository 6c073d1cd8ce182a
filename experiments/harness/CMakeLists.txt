ndevm_add_tests(harness ndevm::experiments ndevm::formats ndevm::generators ndevm::analysis)
if(NDEVM_BUILD_TESTS)
  target_include_directories(harness_tests PRIVATE ../shapes/src)
endif()
