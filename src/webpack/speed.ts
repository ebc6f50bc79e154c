import type { Configuration } from 'webpack';

export function withFasterRebuilds( config: Configuration ): Configuration {
	return config;
}
