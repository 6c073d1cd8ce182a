# Everything that builds and tests ndevm, from conda-forge. Use it as in:
#   micromamba create -f environment.yml
#   micromamba run -n ndevm cmake -S . -B build-conda -G Ninja
#   micromamba run -n ndevm cmake --build build-conda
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
