# cmake --install, the package files for find_package(ndevm), and the Debian package.

option(NDEVM_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
if(NOT NDEVM_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ndevm)

# Two sets of targets, so that a user of the engine needs none of the harness's libraries.
function(ndevm_install_modules set)
  foreach(module ${ARGN})
    install(TARGETS ndevm_${module} EXPORT ndevm-${set})
    get_target_property(folder ndevm_${module} SOURCE_DIR)
    install(DIRECTORY ${folder}/include/ TYPE INCLUDE)
  endforeach()
  install(EXPORT ndevm-${set} NAMESPACE ndevm:: DESTINATION ${package_folder})
endfunction()

ndevm_install_modules(engine engine)
if(NDEVM_BUILD_TOOLS)
  ndevm_install_modules(tools support formats generators analysis harness experiments cli)
  install(TARGETS ndevm)
  install(DIRECTORY experiments/specs experiments/slurm experiments/java
          DESTINATION ${CMAKE_INSTALL_DATADIR}/ndevm USE_SOURCE_PERMISSIONS)
  install(DIRECTORY docs examples TYPE DOC)
  install(FILES README.md CHANGELOG.md CITATION.cff TYPE DOC OPTIONAL)
  install(FILES results/published/paper/figure7-print.svg results/published/paper/table7.md
                results/published/paper/table8-published.md OPTIONAL
          DESTINATION ${CMAKE_INSTALL_DOCDIR}/results/published/paper)
endif()

configure_package_config_file(cmake/ndevm-config.cmake.in ndevm-config.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(ndevm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/ndevm-config.cmake
              ${PROJECT_BINARY_DIR}/ndevm-config-version.cmake
              cmake/FindCairo.cmake cmake/FindZip.cmake cmake/StampCommit.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The ndevm project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libtbb-dev, valgrind, binutils")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS
      "libbenchmark-dev, libbz2-dev, libcairo2-dev, libfmt-dev, libpng-dev, libpugixml-dev, \
libtiff-dev, libzip-dev, nlohmann-json3-dev, zlib1g-dev")
  include(CPack)
endif()
