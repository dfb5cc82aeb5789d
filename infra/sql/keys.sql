-- All that sshd's key look-up may read. Run this after coursegit migrate.
GRANT SELECT (user_id, fingerprint) ON `{{ database_name }}`.ssh_keys TO '{{ keys_database_user }}'@'{{ database_client }}';
GRANT SELECT (id, login, disabled) ON `{{ database_name }}`.users TO '{{ keys_database_user }}'@'{{ database_client }}';
