# Part of glibc, but a library of its own elsewhere, as on conda-forge.
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)

ndevm_add_library(support)
target_link_libraries(ndevm_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json
                                    PRIVATE Iconv::Iconv Threads::Threads)
ndevm_add_tests(support ndevm::support)
