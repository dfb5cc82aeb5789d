CREATE INDEX `tokens_repo` ON `tokens` (`repo_id`);--> statement-breakpoint
CREATE INDEX `deliveries_repo` ON `deliveries` (`repo_id`);