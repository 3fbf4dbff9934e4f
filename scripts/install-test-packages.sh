#!/usr/bin/env bash
# Installs the Debian packages that the tests need. With --bench, also the benchmark's peers.
set -euo pipefail

packages=(
  build-essential python3 git                                        # to compile better-sqlite3
  wine wine64 gcc-mingw-w64-x86-64-win32 fonts-liberation            # the Windows build
  gcc-mingw-w64-i686-win32 x11-xkb-utils                             # 32-bit layouts; other keyboards
  xvfb xauth openbox dbus at-spi2-core xclip libxcb1 libxcb-xtest0   # private Linux desktops
  gtk-3-examples imagemagick                                         # a real program; a second image decoder
  xdotool libxkbcommon-x11-0 python3-tk tesseract-ocr                # the recorder, also by sight
  tk python3-xlib nedit tesseract-ocr-deu                            # programs that publish no controls
  xfonts-base xfonts-75dpi                                           # the fonts of Motif
  weston xwayland                                                    # a Wayland session, to be refused
  mousepad gnome-calculator gtk-4-examples                           # programs of GTK 3 and 4
  featherpad sqlitebrowser qt6ct qt6-qpa-plugins                     # programs of Qt 5 and 6
  default-jdk libatk-wrapper-java libatk-wrapper-java-jni            # Swing
  python3-wxgtk4.0 libreoffice-calc libreoffice-gtk3                 # wxPython; a spreadsheet
  acl attr util-linux                                                # what a replace must keep
  nginx-light sqlite3 openssh-client                                 # a service, a database, a prompt
  neovim                                                             # a client of the language server
  strace                                                             # what the start of a program reads
  chromium firefox-esr libxml2-utils redis-server openssl
)
if [[ ${1:-} == --bench ]]; then packages+=(bats lua5.4 parallel python3-openpyxl ripgrep sd time); fi

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
