// Under `--hot`, wp-scripts puts its runtime first in each list of scripts in `block.json`. That
// renames the block's script handles, and throws for a block that has no script.
import path from 'node:path';
import type { Configuration } from 'webpack';
import { relativePath } from '../../shared/paths';
import { isPlugin, withOptions, type Target, type CopyPattern } from '../target';
import { runtimeFile } from '../compile/shared-runtime';

type Metadata = Record< string, unknown >;
type Transform = NonNullable< CopyPattern[ 'transform' ] >;

const SCRIPT_FIELDS = [ 'editorScript', 'script', 'viewScript' ];

export const listOf = ( field: unknown ): unknown[] => [ field ?? [] ].flat();

export function withDevelopmentBlockJson( config: Configuration, target: Target ): Configuration {
	const adapt = ( pattern: CopyPattern ): CopyPattern => {
		const { from, context = '', transform } = pattern;
		if ( from !== '**/block.json' || typeof transform !== 'function' ) {
			return pattern;
		}
		const runtime = path.resolve( target.root, context, runtimeFile( target ) );
		return {
			...pattern,
			async transform( content, file ) {
				const source = parse( content, relativePath( target.root, file ) );
				const metadata = await asInProduction( source, file, transform );
				addClient( metadata, `file:${ relativePath( path.dirname( file ), runtime ) }` );
				return JSON.stringify( metadata, null, 2 );
			},
		};
	};

	const plugins = config.plugins?.map( ( plugin ) =>
		isPlugin( plugin, 'CopyPlugin' )
			? withOptions( plugin, {
					patterns: plugin.patterns?.map( adapt ),
					options: plugin.options,
				} )
			: plugin
	);
	const importBlockJson = {
		test: /\.[cm]?[jt]sx?$/,
		exclude: /node_modules/,
		enforce: 'post' as const,
		loader: path.join( __dirname, 'block-json-loader.js' ),
	};
	const rules = [ ...( config.module?.rules ?? [] ), importBlockJson ];
	return { ...config, plugins, module: { ...config.module, rules } };
}

function parse( content: Buffer, file: string ): Metadata {
	try {
		return JSON.parse( content.toString() );
	} catch ( cause ) {
		throw new Error( `${ file } is not valid JSON: ${ ( cause as Error ).message }`, {
			cause,
		} );
	}
}

async function asInProduction( source: Metadata, file: string, transform: Transform ) {
	const withScript = Buffer.from( JSON.stringify( { ...source, script: source.script ?? [] } ) );
	const metadata: Metadata = JSON.parse( String( await transform( withScript, file ) ) );

	for ( const field of SCRIPT_FIELDS ) {
		const scripts = listOf( metadata[ field ] );
		const hasRuntime =
			scripts.length > listOf( source[ field ] ).length &&
			/^file:(.*[\\/])?runtime\.js$/.test( String( scripts[ 0 ] ) );
		const own = scripts.slice( hasRuntime ? 1 : 0 );
		metadata[ field ] = own.length > 0 ? own : undefined;
	}
	return metadata;
}

/** A page that shows the block needs the client even if the block has no script of its own there. */
function addClient( metadata: Metadata, client: string ) {
	for ( const field of [ 'editorScript', 'viewScript' ] ) {
		const scripts = listOf( metadata[ field ] );
		if ( ! scripts.some( ( script ) => String( script ).startsWith( 'file:' ) ) ) {
			// Last, because WordPress numbers the handles by position.
			metadata[ field ] = [ ...scripts, client ];
		}
	}
}
