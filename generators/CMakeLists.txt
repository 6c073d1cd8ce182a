ndevm_add_library(generators)
ndevm_link_whole(ndevm_generators)
target_link_libraries(ndevm_generators PUBLIC ndevm::engine ndevm::support)
ndevm_add_tests(generators ndevm::generators)
