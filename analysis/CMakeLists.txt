find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED)
find_package(pugixml REQUIRED)

ndevm_add_library(analysis)
ndevm_optimise_lightly(ndevm_analysis)
target_link_libraries(ndevm_analysis
  PUBLIC ndevm::support
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::boost> pugixml::pugixml)
ndevm_add_tests(analysis ndevm::analysis)
