CREATE TABLE `course_passwords` (
	`user_id` bigint NOT NULL,
	`course_id` bigint NOT NULL,
	`issuer_id` bigint,
	`hash` varbinary(255) NOT NULL,
	`password_stamp` varbinary(64) NOT NULL,
	CONSTRAINT `course_passwords_key` PRIMARY KEY(`user_id`,`course_id`)
);
--> statement-breakpoint
ALTER TABLE `members` ADD `by_instructor` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `members` ADD `roster_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `members` ADD `roster_email` varchar(254) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `sessions` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `sign_in_links` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `ssh_keys` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `tokens` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `users` ADD `imported_email` varchar(254) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `course_passwords` ADD CONSTRAINT `course_passwords_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;