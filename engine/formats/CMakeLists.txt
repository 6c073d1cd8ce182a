list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(ZLIB REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(Zip REQUIRED)
find_package(pugixml REQUIRED)
find_package(Cairo REQUIRED)
set(decoders ZLIB::ZLIB PNG::PNG TIFF::TIFF Zip::Zip)

ndevm_add_library(formats)
target_link_libraries(ndevm_formats PUBLIC ndevm::engine ndevm::support
                                    PRIVATE ${decoders} pugixml::pugixml Cairo::Cairo)
# Keeps tiffio.h from naming global types uint8, uint16 and so on.
target_compile_definitions(ndevm_formats PRIVATE TIFF_DISABLE_DEPRECATED)

find_package(BZip2 REQUIRED)
ndevm_add_tests(formats ndevm::formats ${decoders} BZip2::BZip2)

# Built on request, and with Clang only: .ci/fuzz does so.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz/fuzz_readers.cpp)
ndevm_target_defaults(fuzz_readers)
target_include_directories(fuzz_readers PRIVATE src)
target_link_libraries(fuzz_readers PRIVATE ndevm::formats ndevm::analysis -fsanitize=fuzzer)
