CREATE TABLE `file_locks` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`path` varbinary(1000) NOT NULL,
	`user_id` bigint NOT NULL,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `file_locks_id` PRIMARY KEY(`id`),
	CONSTRAINT `file_locks_path` UNIQUE(`repo_id`,`path`)
);
--> statement-breakpoint
ALTER TABLE `file_locks` ADD CONSTRAINT `file_locks_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `file_locks` ADD CONSTRAINT `file_locks_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;