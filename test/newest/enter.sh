#!/bin/sh
# Runs a command with a folder as the root of the file system, and the checkout, read-only, as its working folder.
# This is the first process of new mount and PID namespaces. Usage: enter.sh FOLDER COMMAND…
set -eu
[ $$ = 1 ]
system=$1
shift

# The install guide runs npm, which needs this machine's way to the registry.
registry=$(npm config get registry)
npm_cache=$(npm config get cache)
cp --remove-destination /etc/resolv.conf /etc/hosts "$system/etc/"
cat /etc/ssl/certs/ca-certificates.crt ${NODE_EXTRA_CA_CERTS:+"$NODE_EXTRA_CA_CERTS"} >"$system/etc/outside-ca.pem"

mkdir -p "$system/checkout" "$system/root/.npm" "$npm_cache"
mount --bind "$system" "$system"
mount --bind -o ro . "$system/checkout"
mount --bind "$npm_cache" "$system/root/.npm"
mount --rbind /dev "$system/dev"
mount -t proc proc "$system/proc"
mount -t tmpfs -o mode=1777 tmp "$system/tmp"
mount -t tmpfs -o mode=755 run "$system/run"

# Not chroot: the tests enter mount namespaces of their own, which would take them back to the real root.
cd "$system"
pivot_root . mnt
PATH=/usr/sbin:/usr/bin
hash -r
umount --lazy /mnt
cd /checkout
# Not exec: this shell stays to reap orphans.
env -i PATH=$PATH HOME=/root npm_config_registry="$registry" NODE_EXTRA_CA_CERTS=/etc/outside-ca.pem "$@"
exit
