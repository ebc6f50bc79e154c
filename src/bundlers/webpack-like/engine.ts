import type { Compiler, Configuration } from 'webpack';
import type { Project } from '../../project';
import type { Replacement } from './compile/browser-modules';
import type { ServedConfig, Target } from './target';

/** What webpack and Rspack each do in their own way. `withHotReloading` does the rest. */
export interface Engine {
	/** The first step for every config, of scripts or not. */
	prepare?( config: ServedConfig ): ServedConfig;
	/** The version of webpack-dev-server whose options its dev server takes. */
	devServerVersion( project: Project ): string | undefined;
	/** Modules that Fast Refresh has every module import. */
	fastRefreshHelpers( root: string ): string[];
	withFastRefresh( config: Configuration, target: Target ): Configuration;
	/** Puts our browser code in the place of the modules that it stands in for. */
	replaceModules( compiler: Compiler, replacements: Replacement[] ): void;
	/** The last step for every config. One that builds scripts has a target. */
	finish( config: ServedConfig, target?: Target ): ServedConfig;
}
