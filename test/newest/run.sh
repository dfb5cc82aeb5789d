#!/bin/sh
# Runs the install guide, the doctor and the access matrix on Debian unstable's git, nginx, OpenSSH and Node.
# They are installed in a folder of their own, which is kept, and brought up to date at each run.
# Usage: run.sh [FILE…] [OPTION…], as for npm test.
set -eu
cd "$(dirname "$0")/../.."
PATH=$PATH:/usr/sbin:/sbin
[ "$(id -u)" = 0 ] || { echo "This makes a Debian system in a folder, so it must run as root." >&2; exit 1; }
sh infra/bootstrap.sh test

cache=${XDG_CACHE_HOME:-$HOME/.cache}/coursegit
system=$cache/unstable
mkdir -p "$cache"
exec 9>"$system.lock"
flock 9

# Whatever a command mounts or starts in here ends with it.
privately() { unshare --mount --pid --fork --kill-child "$@"; }

if [ ! -d "$system" ]; then
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror. Run apt-get update, and try again." >&2; exit 1; }
  echo "Fetching Debian unstable into $system"
  rm -rf "$system.part"
  privately debootstrap --variant=minbase --force-check-gpg unstable "$system.part" "$mirror" >/dev/null
  mv "$system.part" "$system"
fi

[ $# -gt 0 ] || set -- test/operator/install.test.js test/operator/doctor.test.js test/operator/remedies.test.js \
  test/access/access-matrix.test.js test/access/ssh.test.js test/access/ssh-*.test.js test/newest/*.check.js
privately sh test/newest/enter.sh "$system" sh test/newest/inside.sh "$@"
