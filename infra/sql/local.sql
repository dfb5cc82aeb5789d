-- Run at each start of the local stack's private MariaDB.
CREATE DATABASE IF NOT EXISTS `{{ database_name }}` CHARACTER SET utf8mb4;
CREATE OR REPLACE USER '{{ database_user }}'@'localhost' IDENTIFIED BY '{{ database_password }}';
GRANT ALL ON `{{ database_name }}`.* TO '{{ database_user }}'@'localhost';
