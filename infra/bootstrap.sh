#!/bin/sh
# Sets up whatever is missing: Debian packages, npm packages, the build.
# Usage: bootstrap.sh run|test|bench [--debian-only]
set -eu
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin:/sbin

packages="git nginx fcgiwrap openssh-server openssh-client mariadb-server-core mariadb-client-core netcat-openbsd openssl bzip2"
case ${1:-} in
  run) ;;
  test) packages="$packages mariadb-server mariadb-client galera-4 iproute2 rsync systemd chromium curl zip unzip libnss-wrapper procps
    python3-pygit2 python3-dulwich jgit-cli putty-tools git-lfs gitolite3 ncat debootstrap" ;;
  bench) packages="$packages gitolite3 curl" ;;
  *) echo "usage: $0 run|test|bench [--debian-only]" >&2; exit 2 ;;
esac

installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

# Debian starts and enables a server when it installs one. The local stack runs private copies instead.
install_without_services() {
  policy=/usr/sbin/policy-rc.d
  saved=$policy.before-coursegit
  if [ -e $policy ] && [ ! -e $saved ]; then mv $policy $saved; fi
  trap 'rm -f $policy; if [ -e $saved ]; then mv $saved $policy; fi' EXIT
  trap 'exit 130' INT TERM HUP
  printf '#!/bin/sh\nexit 101\n' >$policy
  chmod 755 $policy

  before=$(enabled_services)
  apt-get update -qq
  status=0
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@" \
    >/dev/null || status=$?
  for link in $(enabled_services); do
    if printf '%s\n' "$before" | grep -qxF "$link"; then continue; fi
    case $link in
      /etc/rc*) update-rc.d "${link##*/S[0-9][0-9]}" disable >/dev/null 2>&1 || true ;;
      *) rm -f "$link" ;;
    esac
  done
  return $status
}

enabled_services() {
  find /etc/rc2.d/S* /etc/systemd/system -type l 2>/dev/null || true
}

if command -v dpkg-query >/dev/null; then
  missing=
  for package in $packages; do installed "$package" || missing="$missing $package"; done
  if [ -n "$missing" ] && [ "$(id -u)" = 0 ]; then
    echo "Installing Debian packages, without starting or enabling their services:$missing"
    (install_without_services $missing)
  elif [ -n "$missing" ] && sudo -n true 2>/dev/null; then
    sudo -n sh infra/bootstrap.sh "$1" --debian-only
  elif [ -n "$missing" ]; then
    echo "These Debian packages are missing:$missing" >&2
    echo "Installing them needs root. Run this, then try again:" >&2
    echo "  sudo sh '$PWD/infra/bootstrap.sh' $1 --debian-only" >&2
    exit 1
  fi
else
  echo "This is not Debian, so no system package is installed for you. Needed: $packages" >&2
fi
[ "${2:-}" != --debian-only ] || exit 0

if ! cmp -s package-lock.json node_modules/.coursegit-lock; then
  echo "Installing npm packages from package-lock.json"
  # Both follow the lock file. `ci` would start an existing folder afresh.
  if [ -d node_modules ]; then verb="install --no-save"; else verb=ci; fi
  npm $verb --prefer-offline --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
  cp package-lock.json node_modules/.coursegit-lock
fi

if [ ! -e dist/.built ] || [ -n "$(find packages infra/build.js package-lock.json -newer dist/.built -print -quit)" ]; then
  node infra/build.js
fi
