# Everything that builds and tests ndevm, from conda-forge. docs/install.md has the commands.
name: ndevm
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - benchmark
  - bzip2
  - cairo
  - cli11
  - eigen
  - fmt
  - gnuplot
  - gtest
  - libboost-headers
  - libpng
  - libtiff
  - libzip
  - nlohmann_json
  - pugixml
  - tbb-devel
  - valgrind
  - zlib
  - libiconv
