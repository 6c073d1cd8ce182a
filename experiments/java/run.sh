#!/usr/bin/env bash
# Compiles the Java program beside this file and starts it. It is compiled by another process, so
# that the compiler's own code leaves nothing in the profiles of the virtual machine that is timed.
set -euo pipefail
classes=$(mktemp -d)
javac -d "$classes" "$(dirname "$0")"/*.java >&2
exec java "$@" -cp "$classes" Main
