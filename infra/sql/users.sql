-- The database and its three users. Run this as the database's administrator. It is safe to repeat.
SET NAMES utf8mb4, sql_mode = '';
CREATE DATABASE IF NOT EXISTS `{{ database_name }}` CHARACTER SET utf8mb4;

-- In a grant on a whole database, _ matches any character unless it is escaped. Under MySQL's partial_revokes it is
-- the reverse: the name counts as written, backslashes too. MariaDB skips the comment that has MySQL's version in it.
SET @as_written = FALSE /*!80016 OR @@partial_revokes */;
SET @tables = CONCAT('`', REPLACE('{{ database_name }}', '_', IF(@as_written, '_', '\\_')), '`.*');

-- The service reads and writes rows, and can change no table.
CREATE USER IF NOT EXISTS '{{ database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ database_password }}';
ALTER USER '{{ database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ database_password }}';
SET @grant = CONCAT('GRANT SELECT, INSERT, UPDATE, DELETE ON ', @tables, ' TO `{{ database_user }}`@`{{ database_client }}`');
PREPARE statement FROM @grant;
EXECUTE statement;

-- Only root knows this password.
CREATE USER IF NOT EXISTS '{{ migration_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ migration_database_password }}';
ALTER USER '{{ migration_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ migration_database_password }}';
SET @grant = CONCAT('GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, DROP, INDEX, REFERENCES ON ', @tables,
  ' TO `{{ migration_database_user }}`@`{{ database_client }}`');
PREPARE statement FROM @grant;
EXECUTE statement;

-- Its rights are in keys.sql, because they need the tables.
CREATE USER IF NOT EXISTS '{{ keys_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ keys_database_password }}';
ALTER USER '{{ keys_database_user }}'@'{{ database_client }}' IDENTIFIED BY '{{ keys_database_password }}';
