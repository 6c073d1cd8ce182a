ndevm_add_library(support)
target_link_libraries(ndevm_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json)
ndevm_add_tests(support ndevm::support)
