-- An example for a backend that provisions by SQL. Copy it, and take out what yours does not need.
-- The user is locked until you run: ALTER USER ... IDENTIFIED BY '...' ACCOUNT UNLOCK;
-- Until then it has a throwaway password, because a server with a password policy refuses a user without one.
SET @create = CONCAT('CREATE USER IF NOT EXISTS `coursegit_backend`@`{{ database_client }}` IDENTIFIED BY ',
  QUOTE(CONCAT('Cg1-', UUID())), ' ACCOUNT LOCK');
PREPARE statement FROM @create;
EXECUTE statement;
USE `{{ database_name }}`;

-- It decides who may do what.
GRANT SELECT, INSERT, UPDATE, DELETE ON users TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON ssh_keys TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON tokens TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON repos TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON acl TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON ref_rules TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON file_locks TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON courses TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON tasks TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON members TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON assistant_tasks TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON course_groups TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON group_members TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON extensions TO 'coursegit_backend'@'{{ database_client }}';

-- It can set mirrors, and cannot read their URLs or secrets.
GRANT SELECT (id, name, repo_id, course_id), INSERT, UPDATE, DELETE ON mirrors TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON aliases TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT, INSERT, UPDATE, DELETE ON delegations TO 'coursegit_backend'@'{{ database_client }}';

-- It can read the record, and cannot change it.
GRANT SELECT ON pushes TO 'coursegit_backend'@'{{ database_client }}';
GRANT SELECT ON starter_versions TO 'coursegit_backend'@'{{ database_client }}';
