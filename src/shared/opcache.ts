// What a page and the dev server's `opcache.php` agree on.

export const OPCACHE_FILE = 'opcache.php';

/** PHP will run the saved files. Its only other answer is the setting that keeps it from that. */
export const OPCACHE_IS_CLEAR = 'clear';
