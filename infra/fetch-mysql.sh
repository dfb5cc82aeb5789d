#!/bin/sh
# Fetches a real MySQL for the tests and for `coursegit dev --mysql`, and prints the folder that holds it.
# Only Debian's unstable suite has one. It is unpacked into the user's cache, with the libraries that it needs, and
# started through their loader. So nothing is installed, and no root is needed. Delete the folder to get a newer one.
set -eu
cache=${XDG_CACHE_HOME:-$HOME/.cache}/coursegit
folder=$cache/mysql
if [ -x "$folder/bin/mysqld" ]; then echo "$folder"; exit; fi

mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 2>/dev/null |
  grep -m 1 " $(. /etc/os-release && echo "${VERSION_CODENAME:-}")\$" | cut -d ' ' -f 1)
if [ -z "$mirror" ]; then
  echo "This machine's apt sources name no Debian mirror. Install MySQL in another way, and name its folder." >&2
  exit 1
fi

echo "Fetching MySQL from Debian's unstable suite into $folder" >&2
mkdir -p "$cache"
work=$(mktemp -d "$cache/fetching.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM HUP
mkdir -p "$work/lists/partial" "$work/archives/partial" "$work/mysql/bin"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror unstable main" >"$work/sources.list"

# With an empty list of installed packages, apt fetches every library too.
private_apt() {
  apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=/nonexistent \
    -o "Dir::State::Lists=$work/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$work" \
    -o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=1 -o Acquire::Retries=3 "$@" >&2
}
private_apt update --error-on=any
private_apt install --yes --download-only --no-install-recommends mysql-server-core mysql-client-core
for package in "$work"/archives/*.deb; do dpkg-deb --extract "$package" "$work/mysql"; done

loader=$(cd "$work/mysql" && echo usr/lib/*/ld-linux*.so.*)
wrap() {
  cat >"$work/mysql/bin/${1##*/}" <<END
#!/bin/sh
root=\$(dirname "\$(readlink -f "\$0")")/..
exec "\$root/$loader" --library-path "\$root/${loader%/*}" "\$root/$1" "\$@" ${2-}
END
  chmod 755 "$work/mysql/bin/${1##*/}"
}
# Its built-in folders are those of an installed server.
wrap usr/sbin/mysqld '--basedir="$root/usr" --plugin-dir="$root/usr/lib/mysql/plugin" --secure-file-priv=NULL'
wrap usr/bin/mysql
"$work/mysql/bin/mysqld" --version >&2

# Another run may have finished first. Its folder is as good.
mv -T "$work/mysql" "$folder" 2>/dev/null || [ -x "$folder/bin/mysqld" ]
echo "$folder"
