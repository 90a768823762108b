#!/bin/sh
# Installs what `npm run test:conformance` needs to start Google's runner where glibc is older than 2.38.
set -eu

"$(dirname "$0")/install-packages.sh" g++ binutils
