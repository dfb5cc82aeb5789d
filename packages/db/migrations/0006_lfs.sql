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
ALTER TABLE `lfs_objects` ADD CONSTRAINT `lfs_objects_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `lfs_starter_objects` ADD CONSTRAINT `lfs_starter_objects_task_id_tasks_id_fk` FOREIGN KEY (`task_id`) REFERENCES `tasks`(`id`) ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX `lfs_objects_oid` ON `lfs_objects` (`oid`);--> statement-breakpoint
CREATE INDEX `lfs_starter_objects_oid` ON `lfs_starter_objects` (`oid`);