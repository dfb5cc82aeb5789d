CREATE TABLE `assistant_tasks` (
	`task_id` bigint NOT NULL,
	`user_id` bigint NOT NULL,
	CONSTRAINT `assistant_tasks_key` PRIMARY KEY(`task_id`,`user_id`)
);
--> statement-breakpoint
CREATE TABLE `course_groups` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`course_id` bigint NOT NULL,
	`task_id` bigint,
	`task_key` bigint GENERATED ALWAYS AS (IFNULL(task_id, 0)) VIRTUAL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	CONSTRAINT `course_groups_id` PRIMARY KEY(`id`),
	CONSTRAINT `course_groups_name` UNIQUE(`course_id`,`task_key`,`name`)
);
--> statement-breakpoint
CREATE TABLE `courses` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`title` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`timezone` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL DEFAULT 'UTC',
	`mode` enum('individual','group','shared') NOT NULL DEFAULT 'shared',
	`students_write` boolean NOT NULL DEFAULT false,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	`deleted_at` datetime(3),
	`live` tinyint GENERATED ALWAYS AS (IF(deleted_at IS NULL, 1, NULL)) STORED,
	CONSTRAINT `courses_id` PRIMARY KEY(`id`),
	CONSTRAINT `courses_name` UNIQUE(`name`,`live`)
);
--> statement-breakpoint
CREATE TABLE `extensions` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`task_id` bigint NOT NULL,
	`user_id` bigint,
	`group_id` bigint,
	`due_at` datetime(3),
	`closes_at` datetime(3),
	`days` int,
	CONSTRAINT `extensions_id` PRIMARY KEY(`id`),
	CONSTRAINT `extensions_user` UNIQUE(`task_id`,`user_id`),
	CONSTRAINT `extensions_group` UNIQUE(`task_id`,`group_id`)
);
--> statement-breakpoint
CREATE TABLE `group_members` (
	`group_id` bigint NOT NULL,
	`user_id` bigint NOT NULL,
	CONSTRAINT `group_members_key` PRIMARY KEY(`group_id`,`user_id`)
);
--> statement-breakpoint
CREATE TABLE `members` (
	`course_id` bigint NOT NULL,
	`user_id` bigint NOT NULL,
	`role` enum('student','assistant','instructor') NOT NULL DEFAULT 'student',
	`limited` boolean NOT NULL DEFAULT false,
	CONSTRAINT `members_key` PRIMARY KEY(`course_id`,`user_id`)
);
--> statement-breakpoint
CREATE TABLE `starter_versions` (
	`task_id` bigint NOT NULL,
	`version` int NOT NULL,
	`commit_id` varbinary(40) NOT NULL,
	`source_commit_id` varbinary(40) NOT NULL,
	`restores` int,
	`published_by` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`published_at` datetime(3) NOT NULL,
	CONSTRAINT `starter_versions_key` PRIMARY KEY(`task_id`,`version`)
);
--> statement-breakpoint
CREATE TABLE `tasks` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`course_id` bigint NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`title` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`mode` enum('individual','group','shared') NOT NULL DEFAULT 'individual',
	`students_write` boolean NOT NULL DEFAULT false,
	`opens_at` datetime(3),
	`due_at` datetime(3),
	`closes_at` datetime(3),
	`staff_only_paths` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`personal_branches` boolean,
	`protected_paths` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`max_file_bytes` bigint,
	`max_push_bytes` bigint,
	`max_repo_bytes` bigint,
	`starter_version` int,
	`starter_commit` varbinary(40),
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	`deleted_at` datetime(3),
	`live` tinyint GENERATED ALWAYS AS (IF(deleted_at IS NULL, 1, NULL)) STORED,
	CONSTRAINT `tasks_id` PRIMARY KEY(`id`),
	CONSTRAINT `tasks_name` UNIQUE(`course_id`,`name`,`live`)
);
--> statement-breakpoint
CREATE TABLE `audit_log` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`at` datetime(3) NOT NULL,
	`kind` enum('read','refusal','change') NOT NULL,
	`request_id` varbinary(32) NOT NULL,
	`actor` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`credential` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`transport` enum('http','ssh','api','web') NOT NULL,
	`address` varchar(45) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`action` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`target` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`course_id` bigint,
	`repo_id` varbinary(64),
	`detail` varchar(1000) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	CONSTRAINT `audit_log_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
CREATE TABLE `push_intents` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`request_id` varbinary(32) NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`course_id` bigint,
	`task_id` bigint,
	`user_id` bigint,
	`login` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`credential` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`transport` enum('http','ssh','api','web') NOT NULL,
	`address` varchar(45) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`ref` varbinary(255) NOT NULL,
	`before_commit` varbinary(40) NOT NULL,
	`after_commit` varbinary(40) NOT NULL,
	`rewound` boolean NOT NULL,
	`by_student` boolean NOT NULL,
	`pushed_at` datetime(3) NOT NULL,
	CONSTRAINT `push_intents_id` PRIMARY KEY(`id`),
	CONSTRAINT `push_intents_once` UNIQUE(`request_id`,`ref`)
);
--> statement-breakpoint
CREATE TABLE `pushes` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`request_id` varbinary(32) NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`course_id` bigint,
	`task_id` bigint,
	`user_id` bigint,
	`login` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`credential` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`transport` enum('http','ssh','api','web') NOT NULL,
	`address` varchar(45) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`ref` varbinary(255) NOT NULL,
	`before_commit` varbinary(40) NOT NULL,
	`after_commit` varbinary(40) NOT NULL,
	`rewound` boolean NOT NULL,
	`by_student` boolean NOT NULL,
	`pushed_at` datetime(3) NOT NULL,
	`on_default_branch` boolean NOT NULL,
	CONSTRAINT `pushes_id` PRIMARY KEY(`id`),
	CONSTRAINT `pushes_once` UNIQUE(`request_id`,`ref`)
);
--> statement-breakpoint
CREATE TABLE `acl` (
	`user_id` bigint NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`access` enum('read','write') NOT NULL,
	CONSTRAINT `acl_key` PRIMARY KEY(`user_id`,`repo_id`)
);
--> statement-breakpoint
CREATE TABLE `ref_rules` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`repo_id` varbinary(64),
	`task_id` bigint,
	`position` int NOT NULL DEFAULT 0,
	`effect` enum('allow','deny') NOT NULL,
	`pattern` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`on_create` boolean NOT NULL DEFAULT false,
	`on_update` boolean NOT NULL DEFAULT false,
	`on_rewind` boolean NOT NULL DEFAULT false,
	`on_delete` boolean NOT NULL DEFAULT false,
	`user_id` bigint,
	`group_id` bigint,
	`role` enum('student','assistant','instructor'),
	CONSTRAINT `ref_rules_id` PRIMARY KEY(`id`)
);
--> statement-breakpoint
CREATE TABLE `repos` (
	`id` varbinary(64) NOT NULL,
	`path` varchar(255) CHARACTER SET ascii COLLATE ascii_general_ci,
	`public` boolean NOT NULL DEFAULT false,
	`course_id` bigint,
	`task_id` bigint,
	`kind` enum('source','shared','user','group'),
	`owner_id` bigint,
	`slot` varbinary(80) GENERATED ALWAYS AS (IF(deleted_at IS NULL, CONCAT('c', course_id, '-t', IFNULL(task_id, 0), '-', kind, IFNULL(owner_id, '')), NULL)) STORED,
	`personal_branches` boolean,
	`protected_paths` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`max_file_bytes` bigint,
	`max_push_bytes` bigint,
	`max_repo_bytes` bigint,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	`deleted_at` datetime(3),
	`live` tinyint GENERATED ALWAYS AS (IF(deleted_at IS NULL, 1, NULL)) STORED,
	CONSTRAINT `repos_id` PRIMARY KEY(`id`),
	CONSTRAINT `repos_path` UNIQUE(`path`,`live`),
	CONSTRAINT `repos_slot` UNIQUE(`slot`)
);
--> statement-breakpoint
CREATE TABLE `password_failures` (
	`account` varbinary(64) NOT NULL,
	`address` varbinary(45) NOT NULL,
	`failures` int NOT NULL,
	`since` datetime(3) NOT NULL,
	CONSTRAINT `password_failures_key` PRIMARY KEY(`account`,`address`)
);
--> statement-breakpoint
CREATE TABLE `ssh_keys` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`user_id` bigint NOT NULL,
	`public_key` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`fingerprint` varbinary(50) GENERATED ALWAYS AS (CONCAT('SHA256:', LEFT(TO_BASE64(UNHEX(SHA2(FROM_BASE64(SUBSTRING_INDEX(SUBSTRING_INDEX(TRIM(public_key), ' ', 2), ' ', -1)), 256))), 43))) STORED,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `ssh_keys_id` PRIMARY KEY(`id`),
	CONSTRAINT `ssh_keys_fingerprint` UNIQUE(`fingerprint`)
);
--> statement-breakpoint
CREATE TABLE `tokens` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`user_id` bigint NOT NULL,
	`hash` varbinary(64) NOT NULL,
	`name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`access` enum('read','write') NOT NULL DEFAULT 'write',
	`course_id` bigint,
	`task_id` bigint,
	`repo_id` varbinary(64),
	`repos_only` boolean NOT NULL DEFAULT false,
	`expires_at` datetime(3),
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `tokens_id` PRIMARY KEY(`id`),
	CONSTRAINT `tokens_hash` UNIQUE(`hash`)
);
--> statement-breakpoint
CREATE TABLE `users` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`login` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`email` varchar(254) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`email_key` varbinary(1016) GENERATED ALWAYS AS (LOWER(NULLIF(TRIM(email), ''))) STORED,
	`name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`password_hash` varbinary(255),
	`disabled` boolean NOT NULL DEFAULT false,
	`imported_for_course_id` bigint,
	`imported_by_user_id` bigint,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `users_id` PRIMARY KEY(`id`),
	CONSTRAINT `users_login` UNIQUE(`login`),
	CONSTRAINT `users_email` UNIQUE(`email_key`)
);
--> statement-breakpoint
CREATE TABLE `deliveries` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`webhook_id` bigint NOT NULL,
	`push_id` bigint NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`state` enum('pending','delivered','failed') NOT NULL DEFAULT 'pending',
	`attempts` int NOT NULL DEFAULT 0,
	`next_attempt_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	`last_result` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `deliveries_id` PRIMARY KEY(`id`),
	CONSTRAINT `deliveries_once` UNIQUE(`webhook_id`,`push_id`)
);
--> statement-breakpoint
CREATE TABLE `webhooks` (
	`id` bigint AUTO_INCREMENT NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`url` varchar(2000) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`secret` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`course_id` bigint,
	`created_at` datetime(3) NOT NULL DEFAULT (UTC_TIMESTAMP(3)),
	CONSTRAINT `webhooks_id` PRIMARY KEY(`id`),
	CONSTRAINT `webhooks_name` UNIQUE(`name`)
);
--> statement-breakpoint
ALTER TABLE `assistant_tasks` ADD CONSTRAINT `assistant_tasks_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `assistant_tasks` ADD CONSTRAINT `assistant_tasks_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `course_groups` ADD CONSTRAINT `course_groups_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `course_groups` ADD CONSTRAINT `course_groups_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `extensions` ADD CONSTRAINT `extensions_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `extensions` ADD CONSTRAINT `extensions_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `extensions` ADD CONSTRAINT `extensions_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `group_members` ADD CONSTRAINT `group_members_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `group_members` ADD CONSTRAINT `group_members_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `members` ADD CONSTRAINT `members_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `members` ADD CONSTRAINT `members_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `starter_versions` ADD CONSTRAINT `starter_versions_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `tasks` ADD CONSTRAINT `tasks_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `acl` ADD CONSTRAINT `acl_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `acl` ADD CONSTRAINT `acl_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `ref_rules` ADD CONSTRAINT `ref_rules_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `ref_rules` ADD CONSTRAINT `ref_rules_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `ref_rules` ADD CONSTRAINT `ref_rules_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `ref_rules` ADD CONSTRAINT `ref_rules_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `ssh_keys` ADD CONSTRAINT `ssh_keys_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `tokens` ADD CONSTRAINT `tokens_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `deliveries` ADD CONSTRAINT `deliveries_webhook_id_webhooks_id_fk` FOREIGN KEY (`webhook_id`) REFERENCES `webhooks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `webhooks` ADD CONSTRAINT `webhooks_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `audit_log_at` ON `audit_log` (`at`);--> statement-breakpoint
CREATE INDEX `audit_log_course` ON `audit_log` (`course_id`);--> statement-breakpoint
CREATE INDEX `push_intents_repo` ON `push_intents` (`repo_id`);--> statement-breakpoint
CREATE INDEX `pushes_repo` ON `pushes` (`repo_id`);--> statement-breakpoint
CREATE INDEX `pushes_task` ON `pushes` (`task_id`);--> statement-breakpoint
CREATE INDEX `pushes_course` ON `pushes` (`course_id`);--> statement-breakpoint
CREATE INDEX `repos_course` ON `repos` (`course_id`,`task_id`);--> statement-breakpoint
CREATE INDEX `password_failures_since` ON `password_failures` (`since`);--> statement-breakpoint
CREATE INDEX `deliveries_queue` ON `deliveries` (`state`,`webhook_id`,`repo_id`);