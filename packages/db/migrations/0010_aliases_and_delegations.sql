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
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_in_course_id_courses_id_fk` FOREIGN KEY (`in_course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_in_task_id_tasks_id_fk` FOREIGN KEY (`in_task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_course_id_courses_id_fk` FOREIGN KEY (`course_id`) REFERENCES `courses`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `aliases` ADD CONSTRAINT `aliases_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `delegations` ADD CONSTRAINT `delegations_user_id_users_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE cascade ON UPDATE no action;