#!/usr/bin/env bash
# Builds the reference into a folder: index.html from the C++ headers, and ndevm.html from the docstrings.
# Usage: build_reference.sh BUILD_DIR PYTHON OUT_DIR, after ./run_all.sh python
set -euo pipefail
(($# == 3)) || { echo "usage: $0 BUILD_DIR PYTHON OUT_DIR" >&2 && exit 2; }
package=$(realpath "$1/python")
mkdir -p "$3"
out=$(realpath "$3")
cd "$(dirname "$0")/.."

headers=({engine,engine/formats,generators,analysis,experiments/*,support,cli}/include)

# A header opens with a plain comment, whose indented part is an example. The filter makes that the file's page.
doxygen - <<SETTINGS
PROJECT_NAME = ndevm
INPUT = ${headers[*]}
RECURSIVE = YES
EXCLUDE_PATTERNS = */detail/*
EXCLUDE_SYMBOLS = detail
STRIP_FROM_PATH = ${headers[*]}
STRIP_FROM_INC_PATH = ${headers[*]}
INPUT_FILTER = "sed -E -e '1s,^//,/// @file\\n//,' -e '1,/^.pragma once/{s,^//   ,//     ,M;s,^//( |$),/// ,M}'"
EXTRACT_ALL = YES
JAVADOC_AUTOBRIEF = YES
HAVE_DOT = NO
GENERATE_LATEX = NO
GENERATE_TREEVIEW = YES
HTML_OUTPUT = "$out"
QUIET = YES
WARN_IF_DOC_ERROR = NO
SETTINGS
cd "$out"
PYTHONPATH=$package "$2" -c 'import ndevm, pydoc; pydoc.writedoc(ndevm); pydoc.writedoc(ndevm.insight)'
