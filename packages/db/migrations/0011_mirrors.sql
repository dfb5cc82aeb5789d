CREATE TABLE `mirror_copies` (
	`mirror_id` bigint NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`state` enum('pending','copied','failing') NOT NULL DEFAULT 'pending',
	`times_queued` bigint NOT NULL DEFAULT 0,
	`failures` int NOT NULL DEFAULT 0,
	`next_attempt_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	`lease` varbinary(32),
	`leased_until` datetime(3),
	`overwrite` boolean NOT NULL DEFAULT false,
	`destination` varbinary(64),
	`fingerprint` varbinary(64),
	`error` varchar(1000) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`copied_at` datetime(3),
	`behind_since` datetime(3),
	CONSTRAINT `mirror_copies_key` PRIMARY KEY(`mirror_id`,`repo_id`),
	CONSTRAINT `mirror_copies_destination` UNIQUE(`destination`)
);
--> statement-breakpoint
CREATE TABLE `mirrors` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`url` varchar(2000) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`repo_id` varbinary(64),
	`course_id` bigint,
	`username` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`password` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`private_key` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`host_key` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`ca` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`seen_push_id` bigint,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `mirrors_id` PRIMARY KEY(`id`),
	CONSTRAINT `mirrors_name` UNIQUE(`name`)
);
--> statement-breakpoint
ALTER TABLE `mirror_copies` ADD CONSTRAINT `mirror_copies_mirror_id_mirrors_id_fk` FOREIGN KEY (`mirror_id`) REFERENCES `mirrors`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `mirror_copies` ADD CONSTRAINT `mirror_copies_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `mirrors` ADD CONSTRAINT `mirrors_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `mirrors` ADD CONSTRAINT `mirrors_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `mirror_copies_queue` ON `mirror_copies` (`state`,`next_attempt_at`);