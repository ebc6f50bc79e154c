// The few names that are never watched. The user adds paths to them: see `Project.ignoredPaths`.
import path from 'node:path';

/** The folders of tools, and our own folder, which holds the client, `server.json` and hot updates. */
const FOLDER = /^(\..*|node_modules|block-refresh(-[\da-f]{10})?(-\d+)?)$/;
/** What WordPress and caching plugins write, in a project that holds a whole site. */
const SITE_FOLDER = /^(uploads|cache|upgrade|upgrade-temp-backup|database)$/;
/** Swap files, backups and locks of Vim, Emacs, JetBrains' IDEs and the system. */
const EDITOR_FILE =
	/^(4913|\.DS_Store|Thumbs\.db|\.#.*|#.*#|\..*\.sw[a-p]|\.goutputstream-.*)$|(~|\.(tmp|crswap)|___jb_(tmp|old)___)$/;
const LOG_OR_DATABASE = /^error_log$|\.(log|(sqlite3?|db)(-journal|-wal|-shm)?)$/;

export const isIgnoredFolder = ( parent: string, name: string ): boolean =>
	FOLDER.test( name ) || ( SITE_FOLDER.test( name ) && path.basename( parent ) === 'wp-content' );

export const isIgnoredFile = ( name: string ): boolean =>
	EDITOR_FILE.test( name ) || LOG_OR_DATABASE.test( name );
