// Generated from the OpenAPI document by `npm run format`. Do not edit.

export interface paths {
    "/users": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List users */
        get: operations["getUsers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a user */
        get: operations["getUsersLogin"];
        /** Create or change a user */
        put: operations["putUsersLogin"];
        post?: never;
        /** Delete a user, but not their work */
        delete: operations["deleteUsersLogin"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/user": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Who the caller is */
        get: operations["getUser"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/user/repos": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** What the caller reaches, and where they stand in each task */
        get: operations["getUserRepos"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/keys": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a user's SSH keys */
        get: operations["getUsersLoginKeys"];
        put?: never;
        /** Add an SSH public key */
        post: operations["postUsersLoginKeys"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/keys/{key}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a key, by its ID or its percent-encoded fingerprint */
        get: operations["getUsersLoginKeysKey"];
        put?: never;
        post?: never;
        /** Remove a key, by its ID or its percent-encoded fingerprint */
        delete: operations["deleteUsersLoginKeysKey"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/tokens": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a user's tokens, without their secrets */
        get: operations["getUsersLoginTokens"];
        put?: never;
        /** Make a token */
        post: operations["postUsersLoginTokens"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/tokens/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a token, without its secret */
        get: operations["getUsersLoginTokensId"];
        put?: never;
        post?: never;
        /** Revoke a token */
        delete: operations["deleteUsersLoginTokensId"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/links": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Make a one-time link that signs in to the pages */
        post: operations["postUsersLoginLinks"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/links": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Make a sign-in link for each member who has no way into the course yet */
        post: operations["postCoursesCourseLinks"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the caller's courses */
        get: operations["getCourses"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a course */
        get: operations["getCoursesCourse"];
        /** Create or change a course */
        put: operations["putCoursesCourse"];
        post?: never;
        /** Delete a course, restorably */
        delete: operations["deleteCoursesCourse"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/members": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a course's members */
        get: operations["getCoursesCourseMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/members/{login}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a member */
        get: operations["getCoursesCourseMembersLogin"];
        /** Enrol a user, or change their role */
        put: operations["putCoursesCourseMembersLogin"];
        post?: never;
        /** Remove a member, but not their work */
        delete: operations["deleteCoursesCourseMembersLogin"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a course's own groups */
        get: operations["getCoursesCourseGroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/groups/{group}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a course's group */
        get: operations["getCoursesCourseGroupsGroup"];
        /** Create or change a course's group */
        put: operations["putCoursesCourseGroupsGroup"];
        post?: never;
        /** Delete a course's group, but not its work */
        delete: operations["deleteCoursesCourseGroupsGroup"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/groups": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a task's own groups */
        get: operations["getCoursesCourseTasksTaskGroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/groups/{group}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a task's group */
        get: operations["getCoursesCourseTasksTaskGroupsGroup"];
        /** Create or change a task's group */
        put: operations["putCoursesCourseTasksTaskGroupsGroup"];
        post?: never;
        /** Delete a task's group, but not its work */
        delete: operations["deleteCoursesCourseTasksTaskGroupsGroup"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/teams": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List who is credited in a group task */
        get: operations["getCoursesCourseTasksTaskTeams"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/teams/{team}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Correct a team after its task is due */
        put: operations["putCoursesCourseTasksTaskTeamsTeam"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/users/{login}/rename": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Rename a user */
        post: operations["postUsersLoginRename"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/rename": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Rename a course */
        post: operations["postCoursesCourseRename"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/rename": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Rename a task */
        post: operations["postCoursesCourseTasksTaskRename"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/groups/{group}/rename": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Rename a course's group */
        post: operations["postCoursesCourseGroupsGroupRename"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/groups/{group}/rename": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Rename a task's group */
        post: operations["postCoursesCourseTasksTaskGroupsGroupRename"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/aliases": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List aliases */
        get: operations["getAliases"];
        put?: never;
        /** Make an old path lead to a new one */
        post: operations["postAliases"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/aliases/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show an alias */
        get: operations["getAliasesId"];
        put?: never;
        post?: never;
        /** Delete an alias */
        delete: operations["deleteAliasesId"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/delegations": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the delegations */
        get: operations["getDelegations"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/delegations/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a delegation */
        get: operations["getDelegationsName"];
        /** Hand a name prefix to a user */
        put: operations["putDelegationsName"];
        post?: never;
        /** Take a prefix back */
        delete: operations["deleteDelegationsName"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/roster": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Import a roster: CSV, TSV or xlsx */
        post: operations["postCoursesCourseRoster"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a course's tasks */
        get: operations["getCoursesCourseTasks"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a task */
        get: operations["getCoursesCourseTasksTask"];
        /** Create or change a task */
        put: operations["putCoursesCourseTasksTask"];
        post?: never;
        /** Delete a task, restorably */
        delete: operations["deleteCoursesCourseTasksTask"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/extensions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a task's extensions */
        get: operations["getCoursesCourseTasksTaskExtensions"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/extensions/{owner}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show an extension */
        get: operations["getCoursesCourseTasksTaskExtensionsOwner"];
        /** Give a student or a group more time */
        put: operations["putCoursesCourseTasksTaskExtensionsOwner"];
        post?: never;
        /** Take an extension back */
        delete: operations["deleteCoursesCourseTasksTaskExtensionsOwner"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/publish": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Publish the task's source as starter code */
        post: operations["postCoursesCourseTasksTaskPublish"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/rollback": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Publish an earlier version's files again */
        post: operations["postCoursesCourseTasksTaskRollback"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/withdraw": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Withdraw a version from everyone who has not fetched it */
        post: operations["postCoursesCourseTasksTaskWithdraw"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/versions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the versions of the starter code */
        get: operations["getCoursesCourseTasksTaskVersions"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/repos": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List repositories, or find the one at a path */
        get: operations["getRepos"];
        put?: never;
        /** Give a course's repository its ID before its first use */
        post: operations["postRepos"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/repos/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a repository */
        get: operations["getReposId"];
        /** Create or change a repository */
        put: operations["putReposId"];
        post?: never;
        /** Delete a repository, restorably */
        delete: operations["deleteReposId"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/repos/{id}/acl": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a repository's acl rows */
        get: operations["getReposIdAcl"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/repos/{id}/acl/{login}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show an acl row */
        get: operations["getReposIdAclLogin"];
        /** Give a user access */
        put: operations["putReposIdAclLogin"];
        post?: never;
        /** Remove an acl row */
        delete: operations["deleteReposIdAclLogin"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/repos/{id}/rules": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a repository's push rules */
        get: operations["getReposIdRules"];
        /** Change a repository's push rules */
        put: operations["putReposIdRules"];
        post?: never;
        /** Clear a repository's push rules */
        delete: operations["deleteReposIdRules"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/rules": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a task's push rules */
        get: operations["getCoursesCourseTasksTaskRules"];
        /** Change a task's push rules */
        put: operations["putCoursesCourseTasksTaskRules"];
        post?: never;
        /** Clear a task's push rules */
        delete: operations["deleteCoursesCourseTasksTaskRules"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/locks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a repository's file locks */
        get: operations["getLocks"];
        put?: never;
        /** Lock a file */
        post: operations["postLocks"];
        /** Unlock a file, or all files of one holder */
        delete: operations["deleteLocks"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/refs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List branches and tags */
        get: operations["getContentRefs"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/log": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List commits, newest first */
        get: operations["getContentLog"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/tree": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a folder */
        get: operations["getContentTree"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/entry": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a file's type, size and mode */
        get: operations["getContentEntry"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/diff": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the files that differ between two commits */
        get: operations["getContentDiff"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/file": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Download a file */
        get: operations["getContentFile"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/patch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Download a unified diff */
        get: operations["getContentPatch"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/archive": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Download all files of a commit */
        get: operations["getContentArchive"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/content/upload": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Push a zip as one commit */
        post: operations["postContentUpload"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/submissions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** What each student or group had pushed */
        get: operations["getCoursesCourseTasksTaskSubmissions"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/courses/{course}/tasks/{task}/submissions/{owner}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        /** Accept a commit as the submission */
        put: operations["putCoursesCourseTasksTaskSubmissionsOwner"];
        post?: never;
        /** Take an acceptance back */
        delete: operations["deleteCoursesCourseTasksTaskSubmissionsOwner"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/pushes": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** The push record, oldest first */
        get: operations["getPushes"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/audit": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** The audit log, oldest first */
        get: operations["getAudit"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/explain": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** What a user reaches at a path, what they may do there, and why */
        get: operations["getExplain"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/deleted": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List deleted courses, tasks and repositories */
        get: operations["getDeleted"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/deleted/{kind}/{id}/restore": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Put a deleted thing back */
        post: operations["postDeletedKindIdRestore"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/deleted/{kind}/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Purge one deleted thing now, for good */
        delete: operations["deleteDeletedKindId"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/purge": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Purge all that can no longer be restored */
        post: operations["postPurge"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/webhooks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List webhooks */
        get: operations["getWebhooks"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/webhooks/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a webhook */
        get: operations["getWebhooksName"];
        /** Create or change a webhook */
        put: operations["putWebhooksName"];
        post?: never;
        /** Delete a webhook and its deliveries */
        delete: operations["deleteWebhooksName"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/webhooks/{name}/deliveries": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a webhook's deliveries, oldest first */
        get: operations["getWebhooksNameDeliveries"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/webhooks/{name}/deliveries/{id}/redeliver": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Send a delivery again */
        post: operations["postWebhooksNameDeliveriesIdRedeliver"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/mirrors": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List mirrors */
        get: operations["getMirrors"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/mirrors/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show a mirror */
        get: operations["getMirrorsName"];
        /** Create or change a mirror */
        put: operations["putMirrorsName"];
        post?: never;
        /** Delete a mirror. Its copies stay on the other server */
        delete: operations["deleteMirrorsName"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/mirrors/{name}/repos": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List a mirror's repositories, each with the state of its copy */
        get: operations["getMirrorsNameRepos"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/mirrors/{name}/retry": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Copy a mirror's repositories now */
        post: operations["postMirrorsNameRetry"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        User: {
            login: string;
            email: string | null;
            name: string | null;
            disabled: boolean;
            hasPassword: boolean;
            /** Format: date-time */
            createdAt: string;
        };
        Problem: {
            title: string;
            status: number;
            /** @enum {string} */
            code: "invalid" | "unauthenticated" | "forbidden" | "not-found" | "conflict" | "too-large" | "throttled" | "outage" | "wrong-method";
            /** @description What happened, and what to do next. */
            detail: string;
        };
        Self: {
            admin: boolean;
            login: string | null;
            name: string | null;
            email: string | null;
            /** @description The only courses that a sealed credential reaches. */
            courses: string[] | null;
            /** @description Under these, the caller may make courses and plain repositories. */
            prefixes: string[];
            /** @description The user's token that made this request. */
            token: {
                id: number;
                name: string | null;
                /** @enum {string} */
                access: "read" | "write";
                course: string | null;
                task: string | null;
                repo: string | null;
                reposOnly: boolean;
                /** Format: date-time */
                expiresAt: string | null;
                /** Format: date-time */
                createdAt: string;
            } | null;
        };
        Reach: {
            path: string;
            urls: {
                http: string;
                ssh: string;
            };
            repoId: string | null;
            /** @enum {string|null} */
            role: "student" | "assistant" | "instructor" | null;
            /** @enum {string|null} */
            access: "read" | "write" | null;
            read: components["schemas"]["Verdict"];
            write: components["schemas"]["Verdict"];
            timezone: string;
            /** Format: date-time */
            opensAt: string | null;
            /** Format: date-time */
            dueAt: string | null;
            /** Format: date-time */
            closesAt: string | null;
            /**
             * @description Null where the caller hands nothing in.
             * @enum {string|null}
             */
            state: "on-time" | "on-time-then-late" | "late" | "accepted" | "missing" | null;
            notes: components["schemas"]["Note"][];
            submission: {
                commit: string;
                /** Format: date-time */
                pushedAt: string;
                pushedBy: string;
                late: boolean;
            } | null;
            /** @description What stood at the deadline, where the latest push is late. */
            onTime: {
                commit: string;
                /** Format: date-time */
                pushedAt: string;
                pushedBy: string;
                late: boolean;
            } | null;
            starterNotice: string | null;
        };
        Verdict: {
            /** @enum {string} */
            kind: "allowed" | "refused";
            why?: string;
            next?: string;
            /** @description Only personal branches may be pushed. */
            personalOnly?: boolean;
        };
        Note: {
            /** @enum {string} */
            kind: "accepted" | "pushed-after-acceptance" | "chosen-branch" | "other-branch" | "unmerged-branch" | "tagged-work" | "taken-back" | "no-files" | "starter-only" | "withdrawn-starter" | "nested-repository" | "symbolic-link" | "case-clash" | "lfs-missing" | "lfs-elsewhere" | "lfs-late" | "unchecked" | "staff-work" | "outsider-work" | "team-corrected" | "no-members" | "deleted-account" | "left-course" | "ref-disagreement";
            text: string;
        };
        Key: {
            id: number;
            fingerprint: string | null;
            publicKey: string;
            /** Format: date-time */
            createdAt: string;
        };
        Token: {
            id: number;
            name: string | null;
            /** @enum {string} */
            access: "read" | "write";
            course: string | null;
            task: string | null;
            repo: string | null;
            reposOnly: boolean;
            /** Format: date-time */
            expiresAt: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        NewToken: {
            /** @description Shown only this once. */
            token: string;
            id: number;
            name: string | null;
            /** @enum {string} */
            access: "read" | "write";
            course: string | null;
            task: string | null;
            repo: string | null;
            reposOnly: boolean;
            /** Format: date-time */
            expiresAt: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        Link: {
            login: string;
            name: string | null;
            email: string | null;
            /** @description The only courses that it reaches, if it is sealed. */
            courses: string[] | null;
            /** @description Shown only this once. It signs in once. */
            url: string;
            /** Format: date-time */
            expiresAt: string;
        };
        Course: {
            name: string;
            title: string | null;
            timezone: string;
            /** @enum {string} */
            mode: "individual" | "group" | "shared";
            studentsWrite: boolean;
            /**
             * @description The caller's.
             * @enum {string|null}
             */
            role: "student" | "assistant" | "instructor" | null;
            /** Format: date-time */
            createdAt: string;
        };
        Member: {
            login: string;
            name: string | null;
            email: string | null;
            studentNumber: string | null;
            /** @enum {string} */
            role: "student" | "assistant" | "instructor";
            tasks: string[] | null;
        };
        Group: {
            name: string;
            members: string[];
        };
        Team: {
            name: string;
            members: string[];
            /** @description Whether it has stopped following its group, as it does when the task is due. */
            fixed: boolean;
            /** @description Who changed its members after that, and why. */
            correction: string | null;
        };
        Renamed: {
            from: string;
            to: string;
            /** @description Each path that has changed, with the command to run in a clone of it, by transport. */
            clones: {
                from: string;
                to: string;
                http: string;
                ssh: string;
            }[];
            /** @description What else to tell those concerned. */
            notes: string[];
        };
        Alias: {
            id: number;
            /** @description The old path. For a renamed user or group, * stands for every course or task. */
            from: string;
            /** @description The target's present path. Null while the target is deleted, or has no path. */
            to: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        Delegation: {
            name: string;
            user: string;
            prefix: string;
            /** Format: date-time */
            createdAt: string;
        };
        RosterReport: {
            dryRun: boolean;
            /** @description New members, with the name and address that the file gives. */
            added: {
                line: number;
                login: string;
                name: string | null;
                email: string | null;
                /** @enum {string} */
                role: "student" | "assistant" | "instructor";
                group: string | null;
                studentNumber?: string;
                newAccount: boolean;
            }[];
            /** @description People who were members already, with what is new. */
            changed: {
                line: number;
                login: string;
                /** @enum {string} */
                role?: "student" | "assistant" | "instructor";
                group?: string;
                studentNumber?: string;
                name?: string;
                email?: string;
            }[];
            unchanged: number;
            removed: {
                login: string;
                name: string | null;
                email: string | null;
            }[];
            newGroups: string[];
            /** @description Groups that the file has under a new name. Their work stays with them. */
            renamedGroups: {
                from: string;
                to: string;
            }[];
            /** @description Where the file moves or removes people: the tasks whose teams are fixed. */
            teamsFixedIn: string[];
            /** @description All rows left out, but for empty ones. */
            skipped: {
                line: number;
                reason: string;
            }[];
            warnings: {
                line: number | null;
                message: string;
            }[];
            /** @description How the file was read. */
            file: {
                /** @enum {string} */
                format: "text" | "xlsx";
                encoding: string | null;
                separator: string | null;
                sheet: string | null;
                headerLine: number;
                columns: {
                    [key: string]: string;
                };
            };
        };
        Task: {
            name: string;
            path: string;
            title: string | null;
            /**
             * @description The default is individual.
             * @enum {string}
             */
            mode: "individual" | "group" | "shared";
            studentsWrite: boolean;
            /** @description The course's. */
            timezone: string;
            /** Format: date-time */
            opensAt: string | null;
            /** Format: date-time */
            dueAt: string | null;
            /** Format: date-time */
            closesAt: string | null;
            /** @description Shown to the task's staff only. */
            staffOnlyPaths?: string[];
            starterVersion: number | null;
            /** @description For a group task: whether its teams have stopped following the groups. */
            teamsFixed?: boolean;
            /** Format: date-time */
            createdAt: string;
        };
        Extension: {
            owner: string;
            /** @enum {string} */
            kind: "user" | "group";
            days: number | null;
            /** Format: date-time */
            dueAt: string | null;
            /** Format: date-time */
            closesAt: string | null;
            timezone: string;
            /** @description The times that now hold for the owner's repository. */
            effective: {
                /** Format: date-time */
                dueAt: string | null;
                /** Format: date-time */
                closesAt: string | null;
            };
            /** @description Where the extension reaches no team. */
            warning?: string;
        };
        Published: {
            version: number;
            /** @description Null only in a dry run that would make a version. */
            commit: string | null;
            /** @description False if students already had these files, so that no version was made. */
            changed: boolean;
            dryRun: boolean;
            /** @description The source's branch. Null for a tag, a hash or an earlier version. */
            branch: string | null;
            sourceCommit: string;
            /** @description Git's hash of the files that go out. */
            tree: string;
            files: number;
            /** @description The files that go out. */
            paths: string[];
            /** @description Those of `paths` that are kept in Git LFS. */
            lfsFiles: {
                path: string;
                /** @description Of the real file, in bytes. */
                size: number;
                /** @description The task lacks its content, so only the pointer goes out. */
                missing: boolean;
            }[];
            /** @description Those of `paths` that look like a solution. */
            likelySolutions: string[];
            warnings: string[];
            /** @description The staff-only files that were left out. */
            withheld: string[];
            /** @description Staff-only files that students can still read in an earlier version. */
            exposed: string[];
        };
        Withdrawn: {
            /** @description The version, and those that were built on it. */
            withdrawn: number[];
            /** @description The version that students get from here on. */
            current: number | null;
            /** @description The logins of those who have it, or may have: by git, on a page or through the API. */
            fetchedBy: string[];
            /** @description The repositories that still hold it. */
            keptIn: string[];
            published?: components["schemas"]["Published"] & unknown;
            warnings: string[];
        };
        StarterVersion: {
            version: number;
            commit: string;
            sourceCommit: string;
            /** @description The earlier version whose files this one brought back. */
            restores: number | null;
            publishedBy: string;
            /** Format: date-time */
            publishedAt: string;
            /** Format: date-time */
            withdrawnAt: string | null;
        };
        Repo: {
            id: string;
            /** @description What reaches it in a clone URL. */
            path: string | null;
            public: boolean;
            defaultBranch: string;
            /** @description Whether staff have set the default branch. */
            branchChosen: boolean;
            course: string | null;
            task: string | null;
            /** @enum {string|null} */
            kind: "source" | "shared" | "user" | "group" | null;
            owner: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        AclEntry: {
            login: string;
            /** @enum {string} */
            access: "read" | "write";
        };
        Rules: {
            refs: {
                /** @enum {string} */
                effect: "allow" | "deny";
                /** @description A branch, or a full ref name. * is any text, and {login} the pusher. */
                pattern: string;
                user?: string | null;
                group?: string | null;
                /** @enum {string|null} */
                role?: "student" | "assistant" | "instructor" | null;
                changes: ("create" | "update" | "rewind" | "delete")[];
            }[];
            personalBranches: boolean | null;
            protectedPaths: string[] | null;
            maxFileBytes: number | null;
            maxPushBytes: number | null;
            maxRepoBytes: number | null;
        };
        FileLock: {
            id: number;
            file: string;
            /** @description The holder. Null for a caller who may read only because the repository is public. */
            user: string | null;
            /** Format: date-time */
            createdAt: string;
            /** @description False while the holder may not push. The lock then stops nobody. */
            active: boolean;
        };
        Ref: {
            ref: string;
            name: string;
            /** @enum {string} */
            kind: "branch" | "tag";
            commit: string;
        };
        Commit: {
            id: string;
            parents: string[];
            author: {
                name: string;
                email: string;
                /** @description By the writer's own clock. For when it was pushed, see /pushes. */
                date: string | null;
            };
            committer: {
                name: string;
                email: string;
                /** @description By the writer's own clock. For when it was pushed, see /pushes. */
                date: string | null;
            };
            title: string;
            message: string;
        };
        Entry: {
            /** @description Its path. Bytes that are not UTF-8 show as U+FFFD. */
            file: string;
            /** @description The exact path, to be put in a query as it is. */
            encodedFile: string;
            /** @enum {string} */
            type: "file" | "folder" | "symlink" | "submodule";
            mode: string;
            id: string;
            size: number | null;
            /** @description Set for a Git LFS pointer. The fields id and size stay those of the pointer. */
            largeFile: {
                /** @description The SHA-256 of its content. */
                oid: string;
                size: number;
                /** @description The repository has only the pointer. */
                missing: boolean;
            } | null;
        };
        ChangedFile: {
            /** @description Its path. Bytes that are not UTF-8 show as U+FFFD. */
            file: string;
            /** @description The exact path, to be put in a query as it is. */
            encodedFile: string;
            /** @enum {string} */
            change: "added" | "deleted" | "modified" | "renamed";
            renamedFrom: {
                /** @description Its path. Bytes that are not UTF-8 show as U+FFFD. */
                file: string;
                /** @description The exact path, to be put in a query as it is. */
                encodedFile: string;
            } | null;
            /** @description Null for a binary file. */
            additions: number | null;
            /** @description Null for a binary file. */
            deletions: number | null;
            /** @description Set if the file was a Git LFS pointer before. */
            oldLargeFile: {
                /** @description The SHA-256 of its content. */
                oid: string;
                size: number;
                /** @description The repository has only the pointer. */
                missing: boolean;
            } | null;
            /** @description Set if it is one afterwards. The counts of lines are those of the pointer. */
            largeFile: {
                /** @description The SHA-256 of its content. */
                oid: string;
                size: number;
                /** @description The repository has only the pointer. */
                missing: boolean;
            } | null;
        };
        Uploaded: {
            branch: string;
            commit: string;
            /** @description False if the branch already had these files, so that no commit was made. */
            changed: boolean;
            files: number;
            /** @description The folder that the files were taken out of. */
            unwrapped: string | null;
            /** @description The .git folders that were left out. */
            leftOut: string[];
            /** @description The lines that git shows after a push. */
            receipt: string[];
            /** @description How names were read that the zip does not mark. `encoding` overrides it. */
            guessedEncoding: string | null;
            warnings: string[];
            published?: components["schemas"]["Published"];
        };
        Submission: {
            owner: string;
            /** @description Null where nothing was pushed. */
            commit: string | null;
            /** Format: date-time */
            pushedAt: string | null;
            late: boolean;
            pushedBy: string | null;
            ref: string | null;
            members: string[];
            path: string;
            repoId: string | null;
            /** Format: date-time */
            dueAt: string | null;
            /** Format: date-time */
            closesAt: string | null;
            extended: boolean;
            /**
             * @description Where the owner stands today. It is the same for every `at`.
             * @enum {string}
             */
            state: "on-time" | "on-time-then-late" | "late" | "accepted" | "missing";
            notes: components["schemas"]["Note"][];
            /** @description The user's or group's ID, which a new name does not change. */
            ownerId: number;
            /** @description The members, as far as the caller may see them in the course's list. */
            people: {
                login: string;
                name: string | null;
                email: string | null;
                studentNumber: string | null;
            }[];
        };
        Push: {
            id: number;
            user: string;
            ref: string;
            before: string;
            after: string;
            /** Format: date-time */
            pushedAt: string;
            rewound: boolean;
            byStudent: boolean;
            onDefaultBranch: boolean;
            repoId: string;
            path: string | null;
            course: string | null;
            task: string | null;
            requestId: string;
            credential: string | null;
            /** @enum {string} */
            transport: "http" | "ssh" | "api" | "web";
            address: string | null;
        };
        AuditEntry: {
            id: number;
            /** Format: date-time */
            at: string;
            /** @enum {string} */
            kind: "read" | "refusal" | "change";
            actor: string;
            action: string;
            target: string;
            repoId: string | null;
            detail: string | null;
            requestId: string;
            credential: string | null;
            /** @enum {string} */
            transport: "http" | "ssh" | "api" | "web";
            address: string | null;
        };
        Explanation: {
            user: string;
            /** @enum {string|null} */
            role: "student" | "assistant" | "instructor" | null;
            repository: {
                name: string;
                id: string | null;
            } | null;
            /** @description If the path is an alias, where it leads for those who may see that. */
            aliasOf: string | null;
            /** Format: date-time */
            at: string;
            timezone: string;
            /** Format: date-time */
            opensAt: string | null;
            /** Format: date-time */
            dueAt: string | null;
            /** Format: date-time */
            closesAt: string | null;
            /** @description Whether a push at this time would be late. */
            late: boolean;
            policy: {
                personalBranches: boolean | null;
                /** @description One pattern a line. */
                protectedPaths: string | null;
                maxFileBytes: number | null;
                maxPushBytes: number | null;
                maxRepoBytes: number | null;
            };
            /** @description The files that others have locked. */
            lockedFiles: {
                file: string;
                user: string;
            }[];
            read: components["schemas"]["ExplainedVerdict"];
            write: components["schemas"]["ExplainedVerdict"];
            ref?: {
                name: string;
                create: components["schemas"]["ExplainedVerdict"];
                update: components["schemas"]["ExplainedVerdict"];
                rewind: components["schemas"]["ExplainedVerdict"];
                delete: components["schemas"]["ExplainedVerdict"];
            };
        };
        ExplainedVerdict: {
            /** @enum {string} */
            kind: "allowed" | "refused";
            why?: string;
            next?: string;
            /** @description Only personal branches may be pushed. */
            personalOnly?: boolean;
            rule: string;
        };
        Deleted: {
            /** @enum {string} */
            kind: "course" | "task" | "repo";
            id: number | string;
            name: string;
            /** Format: date-time */
            deletedAt: string;
            /** Format: date-time */
            restorableUntil: string;
        };
        Webhook: {
            name: string;
            url: string;
            course: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        Delivery: {
            id: string;
            repoId: string;
            user: string | null;
            ref: string | null;
            after: string | null;
            /** @enum {string} */
            state: "pending" | "delivered" | "failed";
            attempts: number;
            lastResult: string | null;
            /** Format: date-time */
            nextAttemptAt: string | null;
            /** Format: date-time */
            createdAt: string;
        };
        Mirror: {
            name: string;
            /** @description Without any user name or password. Null if it is not valid. */
            url: string | null;
            repo: string | null;
            repoId: string | null;
            course: string | null;
            /**
             * @description The worst state among its repositories, or idle if it has none.
             * @enum {string}
             */
            state: "pending" | "copied" | "failing" | "idle";
            copied: number;
            pending: number;
            failing: number;
            /** @description Why the mirror is not valid, or why one of its repositories is failing. */
            error: string | null;
            /** @description For people: what is not copied, such as large files. */
            note: string | null;
            hasPassword: boolean;
            /** @description For SSH: the pinned keys of the other server. */
            hostKeys: string[];
            hasCa: boolean;
            /** Format: date-time */
            createdAt: string;
        };
        MirrorWithKey: components["schemas"]["Mirror"] & {
            /** @description For SSH: the key that needs write access on the other server. */
            publicKey: string | null;
        };
        MirrorCopy: {
            repoId: string;
            path: string;
            url: string | null;
            /** @enum {string} */
            state: "pending" | "copied" | "failing";
            failures: number;
            error: string | null;
            /** @description For people: what is not copied, such as large files. */
            note: string | null;
            /** Format: date-time */
            copiedAt: string | null;
            /** Format: date-time */
            behindSince: string | null;
            /** Format: date-time */
            nextAttemptAt: string | null;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    getUsers: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                email?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["User"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUsersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["User"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putUsersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    email?: string | null;
                    name?: string | null;
                    password?: string | null;
                    disabled?: boolean;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["User"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["User"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteUsersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUser: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Self"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUserRepos: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Reach"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUsersLoginKeys: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Key"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postUsersLoginKeys: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    key: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Key"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Key"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUsersLoginKeysKey: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
                key: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Key"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteUsersLoginKeysKey: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
                key: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUsersLoginTokens: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Token"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postUsersLoginTokens: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    name?: string | null;
                    /** @enum {string} */
                    access?: "read" | "write";
                    /** Format: date-time */
                    expiresAt?: string | null;
                    course?: string | null;
                    task?: string | null;
                    /** @description A repository's ID. */
                    repo?: string | null;
                    /** @description Reaches repositories, but manages nothing. */
                    reposOnly?: boolean;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NewToken"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["NewToken"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getUsersLoginTokensId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Token"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteUsersLoginTokensId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postUsersLoginLinks: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long it lasts. Without it, 7 days for an account with no way in and 10 minutes for any other. */
                    minutes?: number;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Link"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Link"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseLinks: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description How long it lasts. Without it, 7 days for an account with no way in and 10 minutes for any other. */
                    minutes?: number;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Link"][];
                        skipped: {
                            login: string;
                            why: string;
                        }[];
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCourses: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Course"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourse: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Course"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourse: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    title?: string | null;
                    /** @description An IANA name. The default is UTC. */
                    timezone?: string;
                    /**
                     * @description Of the course-wide repository. The default is shared.
                     * @enum {string}
                     */
                    mode?: "individual" | "group" | "shared";
                    studentsWrite?: boolean;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Course"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Course"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourse: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseMembers: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                role?: "student" | "assistant" | "instructor";
            };
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Member"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseMembersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Member"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseMembersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /**
                     * @description The default is student.
                     * @enum {string}
                     */
                    role?: "student" | "assistant" | "instructor";
                    /** @description Limits an assistant to these tasks. Null lifts the limit. */
                    tasks?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Member"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Member"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseMembersLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseGroups: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Group"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description All its logins. Each leaves any other group here. */
                    members?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"] & {
                        /** @description Tasks whose teams are fixed, so that this does not change them. */
                        teamsFixedIn?: string[];
                    };
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"] & {
                        /** @description Tasks whose teams are fixed, so that this does not change them. */
                        teamsFixedIn?: string[];
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskGroups: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Group"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTaskGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description All its logins. Each leaves any other group here. */
                    members?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"] & {
                        /** @description Tasks whose teams are fixed, so that this does not change them. */
                        teamsFixedIn?: string[];
                    };
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Group"] & {
                        /** @description Tasks whose teams are fixed, so that this does not change them. */
                        teamsFixedIn?: string[];
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseTasksTaskGroupsGroup: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskTeams: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Team"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTaskTeamsTeam: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                team: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description All its logins. Each leaves any other team of this task. */
                    members: string[];
                    reason: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Team"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postUsersLoginRename: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                login: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The new name. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Renamed"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseRename: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The new name. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Renamed"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseTasksTaskRename: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The new name. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Renamed"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseGroupsGroupRename: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The new name. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Renamed"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseTasksTaskGroupsGroupRename: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                group: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The new name. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Renamed"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getAliases: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description Only the admin may leave it out, and in some lists a delegate. */
                course?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Alias"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postAliases: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description A path that names nothing. */
                    from: string;
                    /** @description The path of a course, a task, a repository, or a folder of plain repositories. */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Alias"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Alias"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getAliasesId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Alias"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteAliasesId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getDelegations: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Delegation"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getDelegationsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Delegation"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putDelegationsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description The delegate's login. A new delegation needs it. */
                    user?: string;
                    /** @description cs covers cs, cs-… and cs/…. A new delegation needs it. */
                    prefix?: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Delegation"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Delegation"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteDelegationsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseRoster: {
        parameters: {
            query?: {
                /** @description Give the same report, and change nothing. */
                dryRun?: boolean;
                /** @description Take the students whom the file does not list out of the course. Their work stays. */
                remove?: boolean;
                /** @description The role of rows that give none. By default student. */
                role?: "student" | "assistant" | "instructor";
                /** @description Make the file's groups this task's own, not the course's. */
                task?: string;
                /** @description For text without a byte-order mark, such as `windows-1250`. */
                encoding?: string;
                /** @description The header's line, or 0 if there is no header. */
                headerLine?: number;
                /** @description The column of logins: its heading, its number from 1, or `none`. */
                loginColumn?: string;
                /** @description The column of e-mail addresses: its heading, its number from 1, or `none`. */
                emailColumn?: string;
                /** @description The column of full names: its heading, its number from 1, or `none`. */
                nameColumn?: string;
                /** @description The column of first names: its heading, its number from 1, or `none`. */
                firstNameColumn?: string;
                /** @description The column of last names: its heading, its number from 1, or `none`. */
                lastNameColumn?: string;
                /** @description The column of groups: its heading, its number from 1, or `none`. */
                groupColumn?: string;
                /** @description The column of roles: its heading, its number from 1, or `none`. */
                roleColumn?: string;
                /** @description The column of student numbers: its heading, its number from 1, or `none`. */
                numberColumn?: string;
                /** @description The column of statuses, such as Dropped: its heading, its number from 1, or `none`. */
                statusColumn?: string;
            };
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/octet-stream": string;
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RosterReport"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasks: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Task"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTask: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTask: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    title?: string | null;
                    /**
                     * @description The default is individual.
                     * @enum {string}
                     */
                    mode?: "individual" | "group" | "shared";
                    studentsWrite?: boolean;
                    /** Format: date-time */
                    opensAt?: string | null;
                    /** Format: date-time */
                    dueAt?: string | null;
                    /** Format: date-time */
                    closesAt?: string | null;
                    /** @description Patterns as in .gitignore. */
                    staffOnlyPaths?: string[] | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseTasksTask: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskExtensions: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Extension"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskExtensionsOwner: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                owner: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Extension"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTaskExtensionsOwner: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                owner: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** Format: date-time */
                    dueAt?: string | null;
                    /** Format: date-time */
                    closesAt?: string | null;
                    /** @description Calendar days in the course's zone, instead of times. */
                    days?: number | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Extension"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Extension"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseTasksTaskExtensionsOwner: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                owner: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseTasksTaskPublish: {
        parameters: {
            query?: {
                /** @description List what would be published, and change nothing. */
                dryRun?: boolean;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description In the task's source. Where left out, the default branch that staff have set, or else main. */
                    ref?: string;
                    /** @description List what would be published, and change nothing. */
                    dryRun?: boolean;
                    /** @description From a dry run. Other files than it listed are refused. */
                    tree?: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Published"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseTasksTaskRollback: {
        parameters: {
            query?: {
                /** @description List what would be published, and change nothing. */
                dryRun?: boolean;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    version: number;
                    /** @description List what would be published, and change nothing. */
                    dryRun?: boolean;
                    /** @description From a dry run. Other files than it listed are refused. */
                    tree?: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Published"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postCoursesCourseTasksTaskWithdraw: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    version: number;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Withdrawn"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskVersions: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["StarterVersion"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getRepos: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description Only the admin may leave it out, and in some lists a delegate. */
                course?: string;
                task?: string;
                path?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Repo"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postRepos: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    path: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Repo"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Repo"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getReposId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Repo"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putReposId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    path?: string | null;
                    public?: boolean;
                    /** @description What a clone checks out, and whose pushes count as the submission. */
                    defaultBranch?: string;
                    /** @description With task and owner: which of a course's repositories gets this ID. */
                    course?: string;
                    task?: string | null;
                    /** @description A student, a group or _source. None for a shared repository. */
                    owner?: string | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Repo"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Repo"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteReposId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getReposIdAcl: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["AclEntry"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getReposIdAclLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AclEntry"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putReposIdAclLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @enum {string} */
                    access?: "read" | "write";
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AclEntry"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AclEntry"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteReposIdAclLogin: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
                login: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getReposIdRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Rules"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putReposIdRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description The whole list. The first rule that fits decides. */
                    refs?: {
                        /** @enum {string} */
                        effect: "allow" | "deny";
                        /** @description A branch, or a full ref name. * is any text, and {login} the pusher. */
                        pattern: string;
                        user?: string | null;
                        group?: string | null;
                        /** @enum {string|null} */
                        role?: "student" | "assistant" | "instructor" | null;
                        /** @description All four where left out. */
                        changes?: ("create" | "update" | "rewind" | "delete")[];
                    }[] | null;
                    personalBranches?: boolean | null;
                    /** @description Patterns as in .gitignore. */
                    protectedPaths?: string[] | null;
                    maxFileBytes?: number | null;
                    maxPushBytes?: number | null;
                    maxRepoBytes?: number | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Rules"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteReposIdRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Rules"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTaskRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description The whole list. The first rule that fits decides. */
                    refs?: {
                        /** @enum {string} */
                        effect: "allow" | "deny";
                        /** @description A branch, or a full ref name. * is any text, and {login} the pusher. */
                        pattern: string;
                        user?: string | null;
                        group?: string | null;
                        /** @enum {string|null} */
                        role?: "student" | "assistant" | "instructor" | null;
                        /** @description All four where left out. */
                        changes?: ("create" | "update" | "rewind" | "delete")[];
                    }[] | null;
                    personalBranches?: boolean | null;
                    /** @description Patterns as in .gitignore. */
                    protectedPaths?: string[] | null;
                    maxFileBytes?: number | null;
                    maxPushBytes?: number | null;
                    maxRepoBytes?: number | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Rules"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseTasksTaskRules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getLocks: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["FileLock"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postLocks: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description The repository's ID. Give this or path. */
                    repo?: string;
                    /** @description As in its clone URL. A student's short path leads to their own. */
                    path?: string;
                    /** @description From the repository's top folder, like art/logo.png. */
                    file: string;
                    /** @description The holder, if not the caller. Only for those who manage the repository. */
                    user?: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["FileLock"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["FileLock"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteLocks: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description From the repository's top folder, like art/logo.png. */
                file?: string;
                user?: string;
                /** @description Needed for someone else's lock. */
                force?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentRefs: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Ref"][];
                        next: string | null;
                        defaultBranch: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentLog: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                ref?: string;
                /** @description A path within the repository. It may be any bytes, percent-encoded. */
                file?: string;
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Commit"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentTree: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                ref?: string;
                /** @description A path within the repository. It may be any bytes, percent-encoded. */
                file?: string;
                /** @description List all that lies below it. */
                recursive?: boolean;
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Entry"][];
                        next: string | null;
                        commit: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentEntry: {
        parameters: {
            query: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                ref?: string;
                /** @description A path within the repository. It may be any bytes, percent-encoded. */
                file: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Entry"] & {
                        commit: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentDiff: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description The first parent of `to` where left out. */
                from?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                to?: string;
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["ChangedFile"][];
                        next: string | null;
                        from: string | null;
                        to: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentFile: {
        parameters: {
            query: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                ref?: string;
                /** @description A path within the repository. It may be any bytes, percent-encoded. */
                file: string;
                /** @description For a large file, send its Git LFS pointer instead. */
                pointer?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/octet-stream": string;
                };
            };
            /** @description Unchanged: If-None-Match has its ETag. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentPatch: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description The first parent of `to` where left out. */
                from?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                to?: string;
                /** @description Include the content of binary files, for git apply. */
                binary?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/octet-stream": string;
                };
            };
            /** @description Unchanged: If-None-Match has its ETag. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getContentArchive: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description A branch, a tag or a hash. The default branch where left out. */
                ref?: string;
                format?: "zip" | "tar" | "tar.gz" | "tar.bz2";
                /** @description Put the files in one folder. */
                wrap?: boolean;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/octet-stream": string;
                };
            };
            /** @description Unchanged: If-None-Match has its ETag. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postContentUpload: {
        parameters: {
            query?: {
                /** @description The repository's ID. Give this or path. */
                repo?: string;
                /** @description As in its clone URL. A student's short path leads to their own. */
                path?: string;
                /** @description The default branch where left out. A new one starts from that. */
                branch?: string;
                message?: string;
                /** @description Keep the files that the zip lacks. */
                merge?: boolean;
                /** @description Whether to take the files out of a folder that holds them all. */
                unwrap?: boolean;
                /** @description The code page of names that are not marked as UTF-8, such as `gbk`. */
                encoding?: string;
                /** @description For a task's source: publish the commit as starter code. */
                publish?: boolean;
                /** @description List what would be published, and change nothing. */
                dryRun?: boolean;
                /** @description From a dry run. Other files than it listed are refused. */
                tree?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/zip": string;
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Uploaded"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCoursesCourseTasksTaskSubmissions: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description An RFC 3339 time, or `due` for each owner's own deadline. The latest where left out. */
                at?: string;
            };
            header?: never;
            path: {
                course: string;
                task: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Submission"][];
                        next: string | null;
                        /** @description The task's ID, which a new name does not change. */
                        taskId: number;
                        /** @description The students who are in no team of a group task. Null if the caller may not list the course's members. */
                        inNoTeam: string[] | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putCoursesCourseTasksTaskSubmissionsOwner: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                owner: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @description A hash, or a branch or tag as it stands now, in the owner's repository. */
                    commit: string;
                    /** @description Shown to staff and to the owner. */
                    reason: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Submission"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteCoursesCourseTasksTaskSubmissionsOwner: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                course: string;
                task: string;
                owner: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getPushes: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description Only the admin may leave it out, and in some lists a delegate. */
                course?: string;
                task?: string;
                repo?: string;
                path?: string;
                user?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Push"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getAudit: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description Only the admin may leave it out, and in some lists a delegate. */
                course?: string;
                repo?: string;
                actor?: string;
                kind?: "read" | "refusal" | "change";
                since?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["AuditEntry"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getExplain: {
        parameters: {
            query: {
                /** @description A login, an e-mail address, or @anonymous. */
                user: string;
                path: string;
                ref?: string;
                /** @description Without an offset it is in the course's zone. */
                at?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Explanation"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getDeleted: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                /** @description Only the admin may leave it out, and in some lists a delegate. */
                course?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Deleted"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postDeletedKindIdRestore: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                kind: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @enum {string} */
                        kind: "course" | "task" | "repo";
                        id: number | string;
                        name: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteDeletedKindId: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                kind: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postPurge: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        purged: {
                            /** @enum {string} */
                            kind: "course" | "task" | "repo";
                            id: number | string;
                            name: string;
                        }[];
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getWebhooks: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Webhook"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getWebhooksName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Webhook"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putWebhooksName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    url?: string;
                    secret?: string;
                    /** @description Only this course's pushes are sent. Null means all. */
                    course?: string | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        name: string;
                        url: string;
                        course: string | null;
                        /** Format: date-time */
                        createdAt: string;
                        /** @description Shown once, if it was made here. */
                        secret?: string;
                    };
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        name: string;
                        url: string;
                        course: string | null;
                        /** Format: date-time */
                        createdAt: string;
                        /** @description Shown once, if it was made here. */
                        secret?: string;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteWebhooksName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getWebhooksNameDeliveries: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                state?: "pending" | "delivered" | "failed";
            };
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Delivery"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postWebhooksNameDeliveriesIdRedeliver: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Delivery"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getMirrors: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["Mirror"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getMirrorsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["MirrorWithKey"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    putMirrorsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description {path} stands for a repository's path. */
                    url?: string;
                    /** @description The repository to copy, by its path or ID. */
                    repo?: string | null;
                    /** @description The course whose repositories are all copied. */
                    course?: string | null;
                    /** @description For HTTPS. Never shown. */
                    username?: string | null;
                    /** @description For HTTPS: a password or token. Never shown. */
                    password?: string | null;
                    /** @description For HTTPS: a private CA's certificate, as PEM. */
                    ca?: string | null;
                    /** @description For SSH. Never shown. Without one, or with null, a new key is made. */
                    privateKey?: string | null;
                    /** @description For SSH: the other server's public keys. Without them, the first contact pins them. */
                    hostKey?: string | null;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["MirrorWithKey"];
                };
            };
            /** @description Created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["MirrorWithKey"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteMirrorsName: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getMirrorsNameRepos: {
        parameters: {
            query?: {
                limit?: number;
                /** @description The value of `next` on the page before. */
                cursor?: string;
                state?: "pending" | "copied" | "failing";
            };
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        items: components["schemas"]["MirrorCopy"][];
                        next: string | null;
                    };
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    postMirrorsNameRetry: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                name: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description Only this repository, by its path or ID. */
                    repo?: string;
                    /** @description Replace work on the other side that did not come from here. */
                    overwrite?: boolean;
                };
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Mirror"];
                };
            };
            /** @description Refused, and nothing was changed; or an outage. */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
}
