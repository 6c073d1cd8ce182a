find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(PNG REQUIRED)

ndevm_add_library(formats)
target_link_libraries(ndevm_formats PUBLIC ndevm::engine ndevm::support
                                    PRIVATE ZLIB::ZLIB BZip2::BZip2 PNG::PNG)

ndevm_add_tests(formats ndevm::formats ZLIB::ZLIB BZip2::BZip2 PNG::PNG)

# Built on request, and with Clang only: .ci/fuzz does so.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz/fuzz_readers.cpp)
ndevm_target_defaults(fuzz_readers)
target_include_directories(fuzz_readers PRIVATE src)
target_link_libraries(fuzz_readers PRIVATE ndevm::formats -fsanitize=fuzzer)
