#!/bin/sh
# Installs those of the named Debian packages that are missing, which needs root or sudo.
set -eu

if ! command -v dpkg-query >/dev/null; then
  echo "This script needs Debian or Ubuntu. Elsewhere, put the programs of these packages on PATH: $*" >&2
  exit 1
fi

missing=
for package in "$@"; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
if [ -n "$missing" ]; then
  sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  # shellcheck disable=SC2086 # one word per package
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
fi
