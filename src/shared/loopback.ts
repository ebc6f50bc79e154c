// The browser's code imports this file too.

/** Whether a host name can only mean the machine on which it is used. */
export const isLoopback = ( hostname: string ): boolean =>
	/^((.+\.)?localhost|127\.0\.0\.1|\[::1\])$/.test( hostname );
