-- The database and its three users. Run this as the database's administrator. It is safe to repeat.
SET NAMES utf8mb4, sql_mode = '';
CREATE DATABASE IF NOT EXISTS `{{ database_name }}` CHARACTER SET utf8mb4;

-- The service reads and writes rows, and can change no table.
CREATE USER IF NOT EXISTS '{{ database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ database_password }}';
ALTER USER '{{ database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ database_password }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON `{{ database_pattern }}`.* TO '{{ database_user }}'@'{{ database_client }}';

-- Only root knows this password.
CREATE USER IF NOT EXISTS '{{ migration_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ migration_database_password }}';
ALTER USER '{{ migration_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ migration_database_password }}';
GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, DROP, INDEX, REFERENCES
  ON `{{ database_pattern }}`.* TO '{{ migration_database_user }}'@'{{ database_client }}';

-- Its rights are in keys.sql, because they need the tables.
CREATE USER IF NOT EXISTS '{{ keys_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ keys_database_password }}';
ALTER USER '{{ keys_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ keys_database_password }}';
