// The webpack plugins that wp-scripts has used, and those that projects often add.
import type { WebpackPluginInstance } from 'webpack';

/** Plugins are known by the name of their class, since a project has its own copies of them. */
const ROLES = {
	DependencyExtractionWebpackPlugin: 'dependencies',
	CopyPlugin: 'copy',
	RtlCssPlugin: 'rtl',
	RenderPathsPlugin: 'php-paths',
	PhpFilePathsPlugin: 'php-paths',
	CleanWebpackPlugin: 'clean',
	BlocksManifestPlugin: 'blocks-manifest',
	ReactRefreshPlugin: 'fast-refresh',
	ReactRefreshRspackPlugin: 'fast-refresh',
	// These read no file that another plugin has made, and they run on webpack and on Rspack.
	MiniCssExtractPlugin: 'independent',
	CssExtractRspackPlugin: 'independent',
	CopyRspackPlugin: 'independent',
	BlockJsonDependenciesPlugin: 'independent',
	DefinePlugin: 'independent',
	EnvironmentPlugin: 'independent',
	ProvidePlugin: 'independent',
	IgnorePlugin: 'independent',
	NormalModuleReplacementPlugin: 'independent',
	ContextReplacementPlugin: 'independent',
	ProgressPlugin: 'independent',
	ESLintWebpackPlugin: 'independent',
	WebpackRemoveEmptyScriptsPlugin: 'independent',
	WebpackCompatibility: 'independent',
} as const;

export type Role = ( typeof ROLES )[ keyof typeof ROLES ];

export interface CopyPattern {
	from?: string;
	context?: string;
	filter?: ( file: string ) => unknown;
	transform?: ( content: Buffer, file: string ) => string | Buffer | Promise< string | Buffer >;
}

/** Another package's plugin, with the settings that it keeps in public fields. */
export interface ForeignPlugin extends WebpackPluginInstance {
	options?: Record< string, unknown >;
	patterns?: CopyPattern[];
	externalsPlugin?: unknown;
}

export function nameOfPlugin( plugin: unknown ): string {
	if ( typeof plugin === 'function' ) {
		return plugin.name || 'function';
	}
	const { name = '' } = ( plugin as object | null )?.constructor ?? {};
	// Later versions of webpack-remove-empty-scripts call their class WebpackPlugin.
	return name === 'WebpackPlugin' && 'trash' in ( plugin as object )
		? 'WebpackRemoveEmptyScriptsPlugin'
		: name;
}

/** What a plugin is for, if we know it. */
export function roleOf( plugin: unknown ): Role | undefined {
	const name = nameOfPlugin( plugin );
	return Object.hasOwn( ROLES, name ) ? ROLES[ name as keyof typeof ROLES ] : undefined;
}

export const hasRole = ( plugin: unknown, role: Role ): plugin is ForeignPlugin =>
	roleOf( plugin ) === role;

/** A second instance of a plugin's class. The first may be shared with another config. */
export const withOptions = ( plugin: ForeignPlugin, options: object ): ForeignPlugin =>
	new ( plugin.constructor as new ( options: object ) => ForeignPlugin )( options );
