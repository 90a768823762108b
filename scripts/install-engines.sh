#!/bin/sh
# Installs the engines that `npm run test:engines` and the benchmark run on. QuickJS and Hermes come with `npm ci`.
# Duktape, njs, MuJS and QML are Debian packages, which need root or sudo; XS is built from source into .cache/.
# What is already there is left alone.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
xsnap_version=0.15.0
xsnap="$root/.cache/xs/xsnap"

packages="duktape njs mujs qml-qt6 qt6-qpa-plugins qml6-module-qtqml qml6-module-qtqml-models"
packages="$packages qml6-module-qtqml-workerscript"
[ -x "$xsnap" ] || packages="$packages make gcc libc6-dev"

# shellcheck disable=SC2086 # one word per package
"$root/scripts/install-packages.sh" $packages

if [ ! -x "$xsnap" ]; then
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cd "$work"
  # Packed, not installed: the package's install script would start a build of its own.
  tar -xzf "$(npm pack --silent "@agoric/xsnap@$xsnap_version")"
  if ! make -C package/xsnap-native/xsnap/makefiles/lin -f xsnap.mk MODDABLE="$work/package/moddable" GOAL=release \
    XSNAP_VERSION="$xsnap_version" CC='cc "-D__has_builtin(x)=1"' >build.log 2>&1; then
    tail -n 40 build.log >&2
    echo "XS did not build." >&2
    exit 1
  fi
  mkdir -p "$(dirname "$xsnap")"
  cp package/moddable/build/bin/lin/release/xsnap "$xsnap"
fi

echo "The engines are installed."
