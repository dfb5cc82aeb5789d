#!/bin/bash
# Stands in for systemd on the test's machine. It runs a unit's own command lines as its User, and of the sandbox
# keeps the read-only file system, the private /tmp and the loss of privileges.
set -eu
state=/run/stand-in
mkdir -p $state

key() { sed -n "s/^$2=//p" "/etc/systemd/system/$1"; }
await() { for _ in $(seq 2400); do "$@" && return; sleep 0.05; done; echo "gave up on: $*" >&2; exit 1; }
gone() { for pid in "$@"; do [ ! -e "/proc/$pid" ] || return 1; done; }
main_pid() { cat "$state/$1.pid" 2>/dev/null || echo none; }

confined() {
  local user writable
  user=$(key "$1" User) writable=$(key "$1" ReadWritePaths | xargs)
  cat <<END
for path in $writable; do mount --bind \$path \$path; done
for path in / /etc /usr /var /run; do mount -o remount,bind,ro \$path; done
mount -t tmpfs tmp /tmp; cd /; umask $(key "$1" UMask)
exec env -i PATH=/usr/sbin:/usr/bin HOME=/var/lib/coursegit \
  setpriv --reuid $user --regid $user --init-groups --no-new-privs --bounding-set=-all $2
END
}

start() {
  case $1 in
    *.timer) return ;;
    *.service) ;;
    *) set -- "$1.service" ;;
  esac
  for wanted in $(key "$1" Wants); do start "$wanted"; done
  gone "$(main_pid "$1")" || return 0
  local command=(unshare --mount sh -ec "$(confined "$1" "$(key "$1" ExecStart)")") socket=
  if [ "$(key "$1" Type)" = oneshot ]; then "${command[@]}"; return; fi
  if [ "$(key "$1" StandardInput)" = socket ]; then
    socket=$(key "$(key "$1" Requires)" ListenStream)
    rm -f "$socket"
    command=(systemd-socket-activate --inetd --listen "$socket" "${command[@]}")
  fi
  setsid "${command[@]}" </dev/null >>"$state/$1.log" 2>&1 &
  echo $! >"$state/$1.pid"
  [ -n "$socket" ] || return 0
  await nc.openbsd -zU "$socket" 2>/dev/null
  chmod "$(key "$(key "$1" Requires)" SocketMode)" "$socket"
}

stop() {
  local unit=${1%.service}.service pid line
  pid=$(main_pid "$unit")
  ! gone "$pid" || return 0
  line=$(key "$unit" ExecStop | sed "s/\${MAINPID}/$pid/; s/\\$\\$/\$/g")
  [ -z "$line" ] || unshare --mount sh -ec "$(confined "$unit" "$line")"
  [ "$(key "$unit" KillMode)" = mixed ] && kill "$pid" || kill -- "-$pid"
  await gone "$pid"
  kill -KILL -- "-$pid" 2>/dev/null || true
}

verb=$1
shift
case "$verb $*" in
  "daemon-reload ") ;;
  "link "*) /usr/bin/systemctl --root=/ link "$@" ;;
  "enable --now "*) shift; /usr/bin/systemctl --root=/ enable "$@"; for unit; do start "$unit"; done ;;
  "reload nginx") workers=$(pgrep -P "$(cat /run/nginx.pid)"); nginx -s reload; await gone $workers ;;
  "reload-or-restart nginx") if [ -e /run/nginx.pid ]; then "$0" reload nginx; else nginx; fi ;;
  "stop nginx") nginx -s stop; await test ! -e /run/nginx.pid ;;
  "reload ssh") pid=$(cat /run/sshd.pid); rm /run/sshd.pid; kill -HUP "$pid"; await test -s /run/sshd.pid ;;
  "start "*) for unit; do start "$unit"; done ;;
  "stop "*) for unit; do stop "$unit"; done ;;
  "restart "*) for unit; do stop "$unit"; start "$unit"; done ;;
  *) echo "the stand-in cannot: $verb $*" >&2; exit 1 ;;
esac
