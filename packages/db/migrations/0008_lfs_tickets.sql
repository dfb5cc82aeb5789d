CREATE TABLE `lfs_tickets` (
	`hash` varbinary(64) NOT NULL,
	`user_id` bigint,
	`credential` blob NOT NULL,
	`stamp` varbinary(64) NOT NULL,
	`path` varbinary(1024) NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`access` enum('read','write') NOT NULL,
	`ends_at` datetime(3) NOT NULL,
	CONSTRAINT `lfs_tickets_hash` PRIMARY KEY(`hash`)
);
--> statement-breakpoint
ALTER TABLE `lfs_tickets` ADD CONSTRAINT `lfs_tickets_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `lfs_tickets_end` ON `lfs_tickets` (`ends_at`);