#!/bin/sh
# What sshd and git start. It offers the request to the running service, and runs the CLI where nothing
# answers, because starting Node costs more than the rest of a clone. It holds no policy and evaluates no text.
# packages/core/src/launcher-protocol.ts describes what it sends and receives.
set -f
PATH=/usr/local/bin:/usr/bin:/bin
newline='
'
IFS=$newline

outage() {
  case ${SSH_ORIGINAL_COMMAND-} in
    # Git's error packet, which starts with its own length. JGit drops what comes on standard error.
    git?upload-* | git?receive-pack*) printf '0091ERR ' ;;
    *) exec >&2 ;;
  esac
  echo 'The git server has a temporary outage. Your credentials are not the cause.'
  echo 'Try again in a minute. If it goes on, tell your course staff.'
  exit 1
}

read_all() {
  text= lines=0
  while IFS= read -r line; do
    text=$text$line$newline
    # This loop spares a usual push a process, but its cost grows with the square of the input.
    [ $((lines += 1)) -lt 30 ] && continue
    # If cat is killed, the refs that it did not pass on must not be moved unjudged. The dot keeps the last line break.
    text=$text$(cat && echo .) || return 1
    text=${text%.}
    break
  done
}

exec_git() {
  exec env -i "$@"
}

# Serves a push in two steps, as over HTTP, and keeps what git says until git has ended. A client that stopped reading
# could otherwise hold git between the approval and the moving of a ref, and choose after a deadline whether it counts.
receive_push() {
  env -i "$@" --advertise-refs || exit
  exec 3>&1
  errors=$(
    exec 2>&1
    # The dot keeps a last line break.
    report=$(env -i "$@" --stateless-rpc 3>&-; status=$?; echo .; exit $status)
    status=$?
    printf %s "${report%.}" >&3
    exit $status
  )
  status=$?
  [ -z "$errors" ] || printf '%s\n' "$errors" >&2
  exit $status
}

socket=git/control.sock settings=git.json
case ${0##*/}:${1-} in
  pre-receive:*)
    # On HTTP, nginx has noted when the push's last byte came. On SSH, that is now.
    arrived=${CG_ARRIVED:-$(date +%s.%3N)}
    read_all || outage
    cli=hooks
    set -- pre-receive "${CG_PASS-}" "$arrived" "${GIT_QUARANTINE_PATH-}" "$text" ;;
  post-receive:*)
    read_all
    cli=hooks
    set -- post-receive "${CG_PASS-}" "$text" ;;
  *:keys)
    cli=authorized-keys socket=keys/keys.sock settings=keys.json
    set -- keys "${2-}" ;;
  *:shell)
    cli=shell
    set -- shell "${2-}" "${SSH_ORIGINAL_COMMAND-}" "${SSH_CONNECTION-}" "${GIT_PROTOCOL-}" ;;
  *:-c | *:)
    text=
    [ ! -r "${SSH_USER_AUTH-}" ] || read_all <"$SSH_USER_AUTH"
    cli=shell
    set -- login "$text" "${2-}" "${SSH_ORIGINAL_COMMAND-}" "${SSH_CONNECTION-}" "${GIT_PROTOCOL-}" ;;
  *) outage ;;
esac

socket='{{ run_dir }}'/$socket reply=
# This needs OpenBSD's netcat. Where `nc` is another, such as ncat, OpenBSD's has one of the first two names.
for netcat in nc.openbsd netcat nc; do ! command -v $netcat >/dev/null || break; done
# A busy service sends empty lines, so -w gives up only on one that is frozen.
[ ! -S "$socket" ] || reply=$(printf '%s\0' coursegit-1 "$@" end | $netcat -N -w 15 -U "$socket" 2>/dev/null)
case $newline$reply in
  *"${newline}end:"?*) ;;
  *) reply=$(printf '%s\0' coursegit-1 "$@" end |
       env -i '{{ node }}' '{{ dist_dir }}'/$cli.cjs '{{ site_dir }}'/$settings 2>/dev/null) ;;
esac

set --
run=exec_git
for line in $reply; do
  case $line in
    out:*) printf '%s\n' "${line#out:}" ;;
    err:*) printf '%s\n' "${line#err:}" >&2 ;;
    arg:receive-pack) set -- "$@" receive-pack; run=receive_push ;;
    arg:*) set -- "$@" "${line#arg:}" ;;
    end:exec) [ $cli = shell ] && $run "$@" ;;
    end:0) exit 0 ;;
    end:1) exit 1 ;;
  esac
done
outage
