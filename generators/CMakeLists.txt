ndevm_add_library(generators)
target_link_libraries(ndevm_generators PUBLIC ndevm::engine ndevm::support)
ndevm_add_tests(generators ndevm::generators)
