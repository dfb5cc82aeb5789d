-- Run at each start of the local stack's private database. This user makes the others, and is the one in stack.json.
CREATE USER IF NOT EXISTS '{{ administrator }}'@'localhost' IDENTIFIED BY '{{ database_password }}';
ALTER USER '{{ administrator }}'@'localhost' IDENTIFIED BY '{{ database_password }}';
GRANT ALL ON *.* TO '{{ administrator }}'@'localhost' WITH GRANT OPTION;
