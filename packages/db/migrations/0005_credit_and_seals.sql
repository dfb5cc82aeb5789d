CREATE TABLE `starter_reads` (
	`task_id` bigint NOT NULL,
	`commit_id` varbinary(40) NOT NULL,
	`repo_id` varbinary(64) NOT NULL,
	`user_id` bigint NOT NULL,
	`with_git` boolean NOT NULL,
	`login` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	CONSTRAINT `starter_reads_key` PRIMARY KEY(`task_id`,`commit_id`,`repo_id`,`user_id`,`with_git`)
);
--> statement-breakpoint
CREATE TABLE `ref_disagreements` (
	`repo_id` varbinary(64) NOT NULL,
	`ref` varbinary(255) NOT NULL,
	`recorded` varbinary(40),
	`actual` varbinary(40),
	`last_push_id` bigint NOT NULL,
	CONSTRAINT `ref_disagreements_key` PRIMARY KEY(`repo_id`,`ref`)
);
--> statement-breakpoint
CREATE TABLE `accepted_commits` (
	`repo_id` varbinary(64) NOT NULL,
	`user_id` bigint NOT NULL,
	`commit_id` varbinary(40) NOT NULL,
	`reason` varchar(1000) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`accepted_by` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`accepted_at` datetime(3) NOT NULL,
	`ref` varbinary(255),
	`pushed_by` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	`pushed_at` datetime(3) NOT NULL,
	CONSTRAINT `accepted_commits_key` PRIMARY KEY(`repo_id`,`user_id`)
);
--> statement-breakpoint
CREATE TABLE `commit_ancestry` (
	`repo_id` varbinary(64) NOT NULL,
	`commit_id` varbinary(40) NOT NULL,
	`other_commit_id` varbinary(40) NOT NULL,
	`is_ancestor` boolean NOT NULL,
	CONSTRAINT `commit_ancestry_key` PRIMARY KEY(`repo_id`,`commit_id`,`other_commit_id`)
);
--> statement-breakpoint
CREATE TABLE `commit_contents` (
	`repo_id` varbinary(64) NOT NULL,
	`commit_id` varbinary(40) NOT NULL,
	`oddities` text CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
	CONSTRAINT `commit_contents_key` PRIMARY KEY(`repo_id`,`commit_id`)
);
--> statement-breakpoint
CREATE TABLE `team_members` (
	`task_id` bigint NOT NULL,
	`group_id` bigint NOT NULL,
	`user_id` bigint NOT NULL,
	`login` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	CONSTRAINT `team_members_key` PRIMARY KEY(`task_id`,`group_id`,`user_id`)
);
--> statement-breakpoint
CREATE TABLE `teams` (
	`task_id` bigint NOT NULL,
	`group_id` bigint NOT NULL,
	`name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci NOT NULL,
	`correction` varchar(1100) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	CONSTRAINT `teams_key` PRIMARY KEY(`task_id`,`group_id`)
);
--> statement-breakpoint
CREATE TABLE `course_passwords` (
	`user_id` bigint NOT NULL,
	`course_id` bigint NOT NULL,
	`issuer_id` bigint,
	`hash` varbinary(255) NOT NULL,
	`password_stamp` varbinary(64) NOT NULL,
	CONSTRAINT `course_passwords_key` PRIMARY KEY(`user_id`,`course_id`)
);
--> statement-breakpoint
ALTER TABLE `extensions` DROP FOREIGN KEY `extensions_user_id_users_id_fk`;
--> statement-breakpoint
ALTER TABLE `extensions` DROP FOREIGN KEY `extensions_group_id_course_groups_id_fk`;
--> statement-breakpoint
ALTER TABLE `judge_groups` ADD `judge_name` varchar(64) CHARACTER SET ascii COLLATE ascii_general_ci;--> statement-breakpoint
ALTER TABLE `members` ADD `student_number` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `members` ADD `by_instructor` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `members` ADD `roster_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `members` ADD `roster_email` varchar(254) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `starter_versions` ADD `withdrawn_at` datetime(3);--> statement-breakpoint
ALTER TABLE `starter_versions` ADD `reads_known` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `tasks` ADD `teams_fixed` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `repos` ADD `branch_chosen` varbinary(255);--> statement-breakpoint
ALTER TABLE `sessions` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `sign_in_links` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `ssh_keys` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `tokens` ADD `seal` varbinary(2000);--> statement-breakpoint
ALTER TABLE `users` ADD `imported_email` varchar(254) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `starter_reads` ADD CONSTRAINT `starter_reads_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `ref_disagreements` ADD CONSTRAINT `ref_disagreements_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `accepted_commits` ADD CONSTRAINT `accepted_commits_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `commit_ancestry` ADD CONSTRAINT `commit_ancestry_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `commit_contents` ADD CONSTRAINT `commit_contents_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `team_members` ADD CONSTRAINT `team_members_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `teams` ADD CONSTRAINT `teams_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `course_passwords` ADD CONSTRAINT `course_passwords_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `team_members_user` ON `team_members` (`task_id`,`user_id`);--> statement-breakpoint
INSERT IGNORE INTO `teams` (`task_id`, `group_id`, `name`)
SELECT t.id, g.id, LOWER(g.name) FROM tasks t
JOIN course_groups g ON g.course_id = t.course_id
  AND g.task_key = IF(EXISTS (SELECT 1 FROM course_groups own WHERE own.task_id = t.id), t.id, 0)
WHERE t.mode = 'group';--> statement-breakpoint
INSERT IGNORE INTO `team_members` (`task_id`, `group_id`, `user_id`, `login`)
SELECT teams.task_id, teams.group_id, u.id, LOWER(u.login) FROM teams
JOIN group_members m ON m.group_id = teams.group_id
JOIN users u ON u.id = m.user_id;
