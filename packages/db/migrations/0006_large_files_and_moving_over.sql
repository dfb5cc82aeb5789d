CREATE TABLE `aliases` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`in_course_id` bigint,
	`in_task_id` bigint,
	`course_key` bigint GENERATED ALWAYS AS (IFNULL(in_course_id, 0)) VIRTUAL,
	`task_key` bigint GENERATED ALWAYS AS (IFNULL(in_task_id, 0)) VIRTUAL,
	`path` varchar(255) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`course_id` bigint,
	`task_id` bigint,
	`repo_id` varbinary(64),
	`user_id` bigint,
	`group_id` bigint,
	`folder` varchar(255) CHARACTER SET ascii COLLATE ascii_general_ci,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `aliases_id` PRIMARY KEY(`id`),
	CONSTRAINT `aliases_path` UNIQUE(`path`,`course_key`,`task_key`)
);
--> statement-breakpoint
CREATE TABLE `delegations` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`user_id` bigint NOT NULL,
	`prefix` varchar(255) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `delegations_id` PRIMARY KEY(`id`),
	CONSTRAINT `delegations_name` UNIQUE(`name`)
);
--> statement-breakpoint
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
CREATE TABLE `lfs_objects` (
	`repo_id` varbinary(64) NOT NULL,
	`oid` varbinary(64) NOT NULL,
	`size` bigint NOT NULL,
	`uploaded_at` datetime(3) NOT NULL,
	CONSTRAINT `lfs_objects_key` PRIMARY KEY(`repo_id`,`oid`)
);
--> statement-breakpoint
CREATE TABLE `lfs_starter_objects` (
	`task_id` bigint NOT NULL,
	`oid` varbinary(64) NOT NULL,
	`version` int NOT NULL,
	`size` bigint NOT NULL,
	CONSTRAINT `lfs_starter_objects_key` PRIMARY KEY(`task_id`,`oid`,`version`)
);
--> statement-breakpoint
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
ALTER TABLE `commit_contents` MODIFY COLUMN `oddities` mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_in_course_id_courses_id_fk` FOREIGN KEY (`in_course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_in_task_id_tasks_id_fk` FOREIGN KEY (`in_task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `delegations` ADD CONSTRAINT `delegations_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `file_locks` ADD CONSTRAINT `file_locks_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `file_locks` ADD CONSTRAINT `file_locks_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `gitolite_keys` ADD CONSTRAINT `gitolite_keys_key_id_ssh_keys_id_fk` FOREIGN KEY (`key_id`) REFERENCES `ssh_keys`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `gitolite_users` ADD CONSTRAINT `gitolite_users_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `imported_repos` ADD CONSTRAINT `imported_repos_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `lfs_tickets` ADD CONSTRAINT `lfs_tickets_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `lfs_objects` ADD CONSTRAINT `lfs_objects_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `lfs_starter_objects` ADD CONSTRAINT `lfs_starter_objects_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `mirror_copies` ADD CONSTRAINT `mirror_copies_mirror_id_mirrors_id_fk` FOREIGN KEY (`mirror_id`) REFERENCES `mirrors`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `mirror_copies` ADD CONSTRAINT `mirror_copies_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `mirrors` ADD CONSTRAINT `mirrors_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `mirrors` ADD CONSTRAINT `mirrors_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `lfs_tickets_end` ON `lfs_tickets` (`ends_at`);--> statement-breakpoint
CREATE INDEX `lfs_objects_oid` ON `lfs_objects` (`oid`);--> statement-breakpoint
CREATE INDEX `lfs_starter_objects_oid` ON `lfs_starter_objects` (`oid`);--> statement-breakpoint
CREATE INDEX `mirror_copies_queue` ON `mirror_copies` (`state`,`next_attempt_at`);