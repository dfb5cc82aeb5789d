CREATE TABLE `judge_groups` (
	`group_id` bigint NOT NULL,
	`additional_data` mediumtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
	CONSTRAINT `judge_groups_group_id` PRIMARY KEY(`group_id`)
);
--> statement-breakpoint
ALTER TABLE `courses` ADD `uuid` varchar(36) CHARACTER SET ascii COLLATE ascii_general_ci;--> statement-breakpoint
ALTER TABLE `tasks` ADD `uuid` varchar(36) CHARACTER SET ascii COLLATE ascii_general_ci;--> statement-breakpoint
ALTER TABLE `tasks` ADD `uuid_as_given` varchar(36) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;--> statement-breakpoint
ALTER TABLE `courses` ADD CONSTRAINT `courses_uuid` UNIQUE(`uuid`,`live`);--> statement-breakpoint
ALTER TABLE `tasks` ADD CONSTRAINT `tasks_uuid` UNIQUE(`course_id`,`uuid`,`live`);--> statement-breakpoint
ALTER TABLE `judge_groups` ADD CONSTRAINT `judge_groups_group_id_course_groups_id_fk` FOREIGN KEY (`group_id`) REFERENCES `course_groups`(`id`) ON DELETE cascade ON UPDATE no action;