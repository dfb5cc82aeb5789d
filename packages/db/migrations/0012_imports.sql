CREATE TABLE `gitolite_keys` (
	`key_id` bigint NOT NULL,
	CONSTRAINT `gitolite_keys_key_id` PRIMARY KEY(`key_id`)
);
--> statement-breakpoint
CREATE TABLE `gitolite_users` (
	`user_id` bigint NOT NULL,
	`name` varbinary(255) NOT NULL,
	CONSTRAINT `gitolite_users_user_id` PRIMARY KEY(`user_id`),
	CONSTRAINT `gitolite_users_name` UNIQUE(`name`)
);
--> statement-breakpoint
CREATE TABLE `imported_repos` (
	`repo_id` varbinary(64) NOT NULL,
	`source` varbinary(300) NOT NULL,
	`gitolite_files` mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`ref_rules` mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	CONSTRAINT `imported_repos_repo_id` PRIMARY KEY(`repo_id`)
);
--> statement-breakpoint
ALTER TABLE `gitolite_keys` ADD CONSTRAINT `gitolite_keys_key_id_ssh_keys_id_fk` FOREIGN KEY (`key_id`) REFERENCES `ssh_keys`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `gitolite_users` ADD CONSTRAINT `gitolite_users_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `imported_repos` ADD CONSTRAINT `imported_repos_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;