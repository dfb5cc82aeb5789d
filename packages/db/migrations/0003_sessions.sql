CREATE TABLE `sessions` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`user_id` bigint NOT NULL,
	`token_id` bigint,
	`fingerprint` varbinary(50),
	`password_stamp` varbinary(64) NOT NULL,
	`ends_at` datetime(3) NOT NULL,
	`hash` varbinary(64) NOT NULL,
	`way` enum('password','token','link','invitation') NOT NULL,
	`used_at` datetime(3) NOT NULL,
	CONSTRAINT `sessions_id` PRIMARY KEY(`id`),
	CONSTRAINT `sessions_hash` UNIQUE(`hash`)
);
--> statement-breakpoint
CREATE TABLE `sign_in_links` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`user_id` bigint NOT NULL,
	`token_id` bigint,
	`fingerprint` varbinary(50),
	`password_stamp` varbinary(64) NOT NULL,
	`ends_at` datetime(3) NOT NULL,
	`hash` varbinary(64) NOT NULL,
	`issuer_id` bigint,
	CONSTRAINT `sign_in_links_id` PRIMARY KEY(`id`),
	CONSTRAINT `sign_in_links_hash` UNIQUE(`hash`)
);
--> statement-breakpoint
ALTER TABLE `sessions` ADD CONSTRAINT `sessions_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sessions` ADD CONSTRAINT `sessions_token_id_tokens_id_fk` FOREIGN KEY (`token_id`) REFERENCES `tokens`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sign_in_links` ADD CONSTRAINT `sign_in_links_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sign_in_links` ADD CONSTRAINT `sign_in_links_token_id_tokens_id_fk` FOREIGN KEY (`token_id`) REFERENCES `tokens`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `sign_in_links` ADD CONSTRAINT `sign_in_links_issuer_id_users_id_fk` FOREIGN KEY (`issuer_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `sessions_end` ON `sessions` (`ends_at`);--> statement-breakpoint
CREATE INDEX `sign_in_links_end` ON `sign_in_links` (`ends_at`);