DROP INDEX `deliveries_queue` ON `deliveries`;--> statement-breakpoint
ALTER TABLE `deliveries` ADD `uid` varbinary(32) NOT NULL;--> statement-breakpoint
ALTER TABLE `deliveries` ADD `leased_until` datetime(3);--> statement-breakpoint
ALTER TABLE `deliveries` ADD `queued_at` datetime(3) DEFAULT (UTC_TIMESTAMP(3)) NOT NULL;--> statement-breakpoint
ALTER TABLE `deliveries` ADD CONSTRAINT `deliveries_uid` UNIQUE(`uid`);--> statement-breakpoint
CREATE INDEX `deliveries_age` ON `deliveries` (`queued_at`);--> statement-breakpoint
CREATE INDEX `deliveries_queue` ON `deliveries` (`state`,`webhook_id`,`repo_id`,`id`);