#!/bin/sh
# Stands in for apt-get on the test's machine, which has no network. It knows the packages that the real machine has.
# `remove` sets a package's programs aside, and `install` brings them back.
set -eu
verb=$1
shift
files=$(dpkg --listfiles "$@")
for file in $(echo "$files" | grep 'bin/.'); do
  case $verb in
    install) [ ! -e "$file.removed" ] || mv "$file.removed" "$file" ;;
    remove) mv "$file" "$file.removed" ;;
    *) exit 1 ;;
  esac
done
