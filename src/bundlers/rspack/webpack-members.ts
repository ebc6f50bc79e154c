// Says what the project's webpack has, from its type declarations. Loading webpack would take longer
// than a build on Rspack, and its files move between versions.
import fs from 'node:fs';
import { resolveFromWpScripts } from '../../project/wp-scripts';

/** Rspack has one class where webpack has a subclass too. */
const WEBPACK_NAMES: Record< string, string > = { ChunkGroup: 'Entrypoint', webpack: 'exports' };

export class WebpackMembers {
	private text?: string;
	private readonly answers = new Map< string, boolean >();

	constructor( private readonly root: string ) {}

	/**
	 * @param owner  The name of a class, or `webpack` for the package's exports.
	 * @param member Such as `chunks` or `hooks.seal`.
	 */
	has( owner: string, member: string ): boolean {
		const key = `${ owner }.${ member }`;
		if ( ! this.answers.has( key ) ) {
			const isPlain = /^\w+\.(hooks\.)?\w+$/.test( key );
			this.answers.set(
				key,
				isPlain && this.declares( WEBPACK_NAMES[ owner ] ?? owner, member )
			);
		}
		return this.answers.get( key )!;
	}

	private declares( owner: string, member: string ): boolean {
		const file = resolveFromWpScripts( 'webpack/types.d.ts', this.root );
		if ( ! file ) {
			// In doubt, webpack builds.
			return true;
		}
		this.text ??= fs.readFileSync( file, 'utf8' );
		const declaration = String.raw`^declare (?:abstract )?(?:class|namespace) ${ owner }\b([^{]*)\{([^]*?)^\}`;
		const [ , head = '', body = '' ] = new RegExp( declaration, 'm' ).exec( this.text ) ?? [];
		const line =
			owner === 'exports'
				? String.raw`^\texport \w+ ${ member }\b|^\t\t(\w+ as )?${ member },?$`
				: String.raw`^\t(get |readonly )?${ member.replace( 'hooks.', '\\t' ) }\??[:(<]`;
		const [ , parent ] = /.*\bextends (\w+)/s.exec( head ) ?? [];
		return (
			new RegExp( line, 'm' ).test( body ) || ( !! parent && this.declares( parent, member ) )
		);
	}
}
