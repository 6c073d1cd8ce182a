ndevm_add_library(generators)
# Generators register themselves, and a linker keeps them only if they share a unit with the registry.
set_target_properties(ndevm_generators PROPERTIES UNITY_BUILD ON)
target_link_libraries(ndevm_generators PUBLIC ndevm::engine ndevm::support)
ndevm_add_tests(generators ndevm::generators)
