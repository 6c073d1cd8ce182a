#!/usr/bin/env bash
# Packages and building, for scripts that source this file after setting `root` to the checkout.
# shellcheck disable=SC2034,SC2154 # The lists are for those scripts, and `root` is from them.

# Each is a Debian package, and the program, header or import that shows it is there on another system.
required_packages=(
  g++:c++ cmake:cmake ninja-build:ninja git:git gnuplot-nox:gnuplot valgrind:valgrind
  libgtest-dev:gtest/gtest.h libgmock-dev:gmock/gmock.h libbenchmark-dev:benchmark/benchmark.h
  nlohmann-json3-dev:nlohmann/json.hpp libfmt-dev:fmt/format.h libcli11-dev:CLI/CLI.hpp
  libeigen3-dev:eigen3/Eigen/src/Core/Matrix.h libboost-dev:boost/version.hpp libtbb-dev:tbb/tbb.h
  zlib1g-dev:zlib.h libbz2-dev:bzlib.h libpng-dev:png.h libtiff-dev:tiffio.h libzip-dev:zip.h
  libpugixml-dev:pugixml.hpp libcairo2-dev:cairo/cairo.h
)
peer_packages=(
  libopencv-imgproc-dev:opencv4/opencv2/imgproc.hpp libinsighttoolkit5-dev:ITK-5*/itkImage.h
  libleptonica-dev:leptonica/allheaders.h libopenvdb-dev:openvdb/openvdb.h
  libpagmo-dev:pagmo/utils/hypervolume.hpp libpixman-1-dev:pixman-1/pixman.h
  "python3-scipy:import scipy" "python3-skimage:import skimage"
)
python_settings=()

say() { echo "run_all: $*" >&2; }

fail() {
  say "$@"
  exit 2
}

is_present() {
  local package=${1%%:*} sign=${1#*:} prefix
  if [[ $sign == "import "* ]]; then
    /usr/bin/python3 -c "$sign" 2>/dev/null
    return
  fi
  if [[ $sign != *.* ]] && command -v "$sign" >/dev/null; then return; fi
  if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]]; then
    return
  fi
  for prefix in /usr /usr/local ${CONDA_PREFIX:+"$CONDA_PREFIX"}; do
    if [[ $sign == *.* ]] && compgen -G "$prefix/include/$sign" >/dev/null; then return; fi
  done
  return 1
}

install_packages() {
  local entry missing=() as_root=()
  for entry in "$@"; do
    is_present "$entry" || missing+=("${entry%%:*}")
  done
  ((${#missing[@]} > 0)) || return 0
  command -v apt-get >/dev/null ||
    fail "install what Debian calls these packages, and run this again: ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 || say "could not refresh the package lists; trying anyway"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    fail "could not install ${missing[*]}"
}

# Puts each program on the PATH. One that is missing goes into a folder of its own in build-tools/.
install_from_conda_forge() {
  local name prefix
  for name in "$@"; do
    prefix=$root/build-tools/$name
    command -v "$name" >/dev/null && continue
    if [[ ! -x $prefix/bin/$name ]]; then
      command -v micromamba >/dev/null || fail "install $name, or micromamba to fetch it"
      say "installing $name"
      micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "$name" >&2 ||
        fail "could not install $name"
    fi
    # Last, so that the Python which comes with it hides no other.
    PATH=$PATH:$prefix/bin
  done
}

# Whether an interpreter has its C headers, and the modules that the further arguments name.
python_has() {
  "$1" - "${@:2}" 2>/dev/null <<'PYTHON'
import importlib.util, os, sys, sysconfig
headers = os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h"))
sys.exit(not (headers and all(map(importlib.util.find_spec, sys.argv[1:]))))
PYTHON
}

# Sets `python` to an interpreter with these modules, and `python_settings` to CMake's arguments for
# it. It is $PYTHON, or python3 on the PATH if that has them, or else the system's, which gets them.
set_up_python() {
  local module packages=(python3-dev:Python.h) pybind11
  python=${PYTHON:-python3}
  if ! python_has "$python" "$@"; then
    [[ -z ${PYTHON:-} ]] || fail "$PYTHON needs its C headers and these modules: $*"
    for module in "$@"; do packages+=("python3-$module:python3-$module"); done
    python=/usr/bin/python3
    python_has "$python" "$@" || install_packages "${packages[@]}"
    [[ $(command -v python3) -ef $python ]] ||
      say "python3 on the PATH lacks its C headers or one of: $*; using $python"
  fi
  python=$("$python" -c 'import sys; print(sys.executable)')
  python_settings=(-DNDEVM_PYTHON=ON "-DPython_EXECUTABLE=$python")
  # An interpreter's own pybind11 suits it, where the system's may be too old.
  if pybind11=$("$python" -m pybind11 --cmakedir 2>/dev/null); then
    python_settings+=("-Dpybind11_DIR=$pybind11")
  else
    install_packages pybind11-dev:pybind11/pybind11.h
    python_settings+=(-Upybind11_DIR)
  fi
}

# Builds a target in build/. Further arguments go to CMake.
build_project() {
  local target=$1 generator=()
  shift
  [[ -f $root/build/CMakeCache.txt ]] || generator=(-G Ninja)
  {
    cmake -S "$root" -B "$root/build" "${generator[@]}" --log-level=WARNING "$@" &&
      cmake --build "$root/build" --target "$target" \
        --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
  } >&2 || fail "the build failed"
}
