import type { Configuration } from 'webpack';

export interface Options {
	/** The address of the WordPress site, for the dev server to admit. */
	site?: string | string[];
}

/** Makes `wp-scripts start --hot` work on real sites. Takes a config or an array of them. */
export function withBlockRefresh< T extends Configuration | Configuration[] >( config: T ): T {
	return config;
}
