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
ALTER TABLE `extensions` DROP FOREIGN KEY `extensions_user_id_users_id_fk`;
--> statement-breakpoint
ALTER TABLE `extensions` DROP FOREIGN KEY `extensions_group_id_course_groups_id_fk`;
--> statement-breakpoint
ALTER TABLE `tasks` ADD `teams_fixed` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `team_members` ADD CONSTRAINT `team_members_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE `teams` ADD CONSTRAINT `teams_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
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
