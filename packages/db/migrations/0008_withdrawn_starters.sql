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
ALTER TABLE `starter_versions` ADD `withdrawn_at` datetime(3);--> statement-breakpoint
ALTER TABLE `starter_versions` ADD `reads_known` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `starter_reads` ADD CONSTRAINT `starter_reads_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;