#!/bin/sh
# A faculty's server before coursegit: a web site, an sshd with a user, and MariaDB, or the MySQL in TEST_MYSQL.
# This is the first process of new mount, network and PID namespaces, so it changes nothing outside, has only loopback,
# and takes all with it when it ends.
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
echo "127.0.0.1 www.uni.example git.uni.example db.uni.example" >>/etc/hosts
# The real machine may have these already.
for name in git coursegit-keys; do sed -i "/^$name:/d" /etc/passwd /etc/shadow /etc/group /etc/gshadow; done

install "$here/systemctl.sh" /usr/local/sbin/systemctl
install "$here/apt-get.sh" /usr/local/sbin/apt-get
# As on Red Hat's systems, nc is Nmap's.
ln -sf /usr/bin/ncat /etc/alternatives/nc
ln -sf /usr/bin/ncat /etc/alternatives/netcat

openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=uni.example \
  -addext subjectAltName=DNS:www.uni.example,DNS:git.uni.example,DNS:db.uni.example \
  -keyout /etc/ssl/private/uni.key -out /etc/ssl/certs/uni.pem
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
mkdir /run/sshd
/usr/sbin/sshd

# In /tmp, the files of two machines would collide: they are named after the process ID.
mkdir /run/database
set -- --no-defaults --user=root --datadir=/var/lib/mysql --tmpdir=/run/database
if [ -n "${TEST_MYSQL-}" ]; then
  # With the two settings of a careful administrator that reach the guide's SQL, and without any program of MariaDB's.
  rm -rf /usr/bin/mariadb* /usr/sbin/mariadb* /usr/bin/mysql* /usr/sbin/mysql* /etc/mysql/*
  ln -s "$TEST_MYSQL/bin/mysql" "$TEST_MYSQL/bin/mysqld" /usr/local/sbin/
  socket=/run/mysqld/mysqld.sock
  printf '[client]\nsocket = %s\n' $socket >/etc/mysql/my.cnf
  set -- "$@" --innodb-redo-log-capacity=8M
  mysqld "$@" --initialize-insecure
  set -- mysqld "$@" --mysqlx=off --secure-file-priv=NULL --partial-revokes=on
  client=mysql
else
  set -- "$@" --innodb-log-file-size=8M
  mariadb-install-db "$@" --skip-test-db >/dev/null
  # Where Debian's own package would have it, which differs between releases.
  socket=$(mariadb --print-defaults | grep -o '/run/[^ ]*sock' | tail -n 1)
  set -- mariadbd "$@"
  client=mariadb
fi
mkdir "$(dirname "$socket")"
"$@" --socket="$socket" --default-time-zone=+00:00 --log-bin=binlog --sync-binlog=1 \
  --bind-address=127.0.0.1 --require-secure-transport=on --ssl-cert=/etc/ssl/certs/uni.pem --ssl-key=/etc/ssl/private/uni.key \
  >database.log 2>&1 &
until $client -e 'SELECT 1' >/dev/null 2>&1; do kill -0 $! || { cat database.log; exit 1; }; sleep 0.1; done
if [ $client = mysql ]; then
  mysql -e "INSTALL COMPONENT 'file://component_validate_password'"
  mysql -e "CREATE USER weak IDENTIFIED BY '0123456789abcdef'" 2>&1 | grep -q 'ERROR 1819'
fi

echo ready
# Ends when the test does, however that happens. Meanwhile the shell reaps orphans.
cat >/dev/null
exit
