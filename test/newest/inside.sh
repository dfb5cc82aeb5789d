#!/bin/sh
# Inside Debian unstable: installs today's packages, names their versions, and runs the tests that are given.
set -eu
tested="git nginx openssh-server nodejs mariadb-server systemd"
others="npm openssh-client fcgiwrap netcat-openbsd ncat openssl curl ca-certificates procps iproute2 libnss-wrapper bzip2"

# Debian would start each server that it installs.
printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
chmod 755 /usr/sbin/policy-rc.d
export DEBIAN_FRONTEND=noninteractive
echo "Bringing its packages up to date"
{
  dpkg --configure --pending
  apt-get update --error-on=any
  apt-get full-upgrade --yes --no-install-recommends $tested $others
  apt-get clean
} >/var/log/packages.log 2>&1 || { tail -n 30 /var/log/packages.log >&2; exit 1; }

dpkg-query --show $tested
exec node --import tsx test/run.js "$@"
