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
ALTER TABLE `repos` ADD `branch_chosen` varbinary(255);--> statement-breakpoint
ALTER TABLE `accepted_commits` ADD CONSTRAINT `accepted_commits_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `commit_ancestry` ADD CONSTRAINT `commit_ancestry_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE `commit_contents` ADD CONSTRAINT `commit_contents_repo_id_repos_id_fk` FOREIGN KEY (`repo_id`) REFERENCES `repos`(`id`) ON DELETE cascade ON UPDATE cascade;