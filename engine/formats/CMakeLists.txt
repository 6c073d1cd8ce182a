find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(PNG REQUIRED)
# Only nifticlib's header layouts are used, and Debian's CMake files for it are broken.
find_path(NIFTI_INCLUDE_DIR nifti2.h PATH_SUFFIXES nifti REQUIRED)

ndevm_add_library(formats)
target_include_directories(ndevm_formats SYSTEM PRIVATE ${NIFTI_INCLUDE_DIR})
target_link_libraries(ndevm_formats PUBLIC ndevm::engine ndevm::support
                                    PRIVATE ZLIB::ZLIB BZip2::BZip2 PNG::PNG)

ndevm_add_tests(formats ndevm::formats ZLIB::ZLIB BZip2::BZip2 PNG::PNG)
if(TARGET formats_tests)
  target_include_directories(formats_tests SYSTEM PRIVATE ${NIFTI_INCLUDE_DIR})
endif()
