#!/bin/sh
# Installs what `npm run test:interop` runs against: nanopb with a C compiler, Chromium, and QML with QtQuick.
# They are Debian packages, which need root or sudo. What is already there is left alone.
set -eu

"$(dirname "$0")/install-packages.sh" gcc libc6-dev nanopb libnanopb-dev chromium fonts-dejavu-core \
  qml-qt6 qt6-qpa-plugins qml6-module-qtqml qml6-module-qtqml-models qml6-module-qtqml-workerscript \
  qml6-module-qtquick qml6-module-qtquick-window

echo "nanopb, Chromium and QML are installed."
