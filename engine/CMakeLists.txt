find_package(Boost REQUIRED)
find_package(TBB REQUIRED)

ndevm_add_library(engine)
target_link_libraries(ndevm_engine PRIVATE $<BUILD_INTERFACE:Boost::headers> TBB::tbb)
# Apart, the algorithms compile in parallel and one's inlining budget does not depend on another's.
if(NOT NDEVM_LINTING)
  set_target_properties(ndevm_engine PROPERTIES UNITY_BUILD OFF)
endif()

ndevm_add_tests(engine ndevm::engine)
