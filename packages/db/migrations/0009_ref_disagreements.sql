CREATE TABLE `ref_disagreements` (
	`repo_id` varbinary(64) NOT NULL,
	`ref` varbinary(255) NOT NULL,
	`recorded` varbinary(40),
	`actual` varbinary(40),
	`last_push_id` bigint NOT NULL,
	CONSTRAINT `ref_disagreements_key` PRIMARY KEY(`repo_id`,`ref`)
);
--> statement-breakpoint
ALTER TABLE `ref_disagreements` ADD CONSTRAINT `ref_disagreements_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;