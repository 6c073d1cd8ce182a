# Part of glibc, but a library of its own elsewhere, as on conda-forge.
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)

ndevm_add_library(support)
target_link_libraries(ndevm_support PUBLIC fmt::fmt nlohmann_json::nlohmann_json
                                    PRIVATE Iconv::Iconv Threads::Threads ZLIB::ZLIB BZip2::BZip2)
ndevm_add_tests(support ndevm::support)
