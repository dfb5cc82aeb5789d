#!/bin/sh
# A faculty's server before coursegit: a web site, an sshd with a user, and MariaDB. This is the first process of new
# mount, network and PID namespaces, so it changes nothing outside, has only loopback, and takes all with it when it ends.
set -eu
[ $$ = 1 ]
here=$(dirname "$0")

mkdir layers
mount -t tmpfs layers layers
for dir in etc usr var; do
  mkdir layers/$dir layers/$dir.work
  mount -t overlay overlay -o "lowerdir=/$dir,upperdir=$PWD/layers/$dir,workdir=$PWD/layers/$dir.work" /$dir
done
for dir in /run /usr/local/sbin /var/lib/mysql /etc/ssh/sshd_config.d /etc/nginx/conf.d /etc/nginx/sites-enabled; do
  mkdir -p $dir
  mount -t tmpfs -o mode=755 empty $dir
done
ip link set lo up
echo "127.0.0.1 www.uni.example git.uni.example" >>/etc/hosts
# The real machine may have these already.
for name in git coursegit-keys; do sed -i "/^$name:/d" /etc/passwd /etc/shadow /etc/group /etc/gshadow; done

install "$here/systemctl.sh" /usr/local/sbin/systemctl
printf '#!/bin/sh\nshift; dpkg --status "$@" >/dev/null\n' >/usr/local/sbin/apt-get
chmod 755 /usr/local/sbin/apt-get

openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=uni.example \
  -addext subjectAltName=DNS:www.uni.example,DNS:git.uni.example -keyout /etc/ssl/private/uni.key -out /etc/ssl/certs/uni.pem
mkdir -p /var/www/faculty
echo "The faculty" >/var/www/faculty/index.html
echo "Sorry" >/var/www/faculty/sorry.html
: >/etc/nginx/faculty.passwords
cp "$here/faculty.conf" /etc/nginx/sites-enabled/
nginx

rm -f /etc/ssh/ssh_host_* /etc/update-motd.d/*
ssh-keygen -q -t ed25519 -N '' -f /etc/ssh/ssh_host_ed25519_key
echo "www.uni.example $(cat /etc/ssh/ssh_host_ed25519_key.pub)" >known_hosts
useradd --create-home --home-dir /var/lib/professor --shell /bin/sh professor
ssh-keygen -q -t ed25519 -N '' -f professor.key
install -D -m 644 professor.key.pub /var/lib/professor/.ssh/authorized_keys
mkdir /run/sshd /run/mysqld
/usr/sbin/sshd

set -- --no-defaults --user=root --datadir=/var/lib/mysql --innodb-log-file-size=8M
mariadb-install-db "$@" --skip-test-db >/dev/null
mariadbd "$@" --skip-networking --socket=/run/mysqld/mysqld.sock --default-time-zone=+00:00 \
  --log-bin=binlog --sync-binlog=1 >/dev/null 2>&1 &
until mariadb -e 'SELECT 1' >/dev/null 2>&1; do kill -0 $!; sleep 0.1; done

echo ready
# Ends when the test does, however that happens. Meanwhile the shell reaps orphans.
cat >/dev/null
exit
