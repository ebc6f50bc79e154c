import type { AddressInfo } from 'node:net';
import {
	AssetsError,
	describeAssetsOf,
	writeStylesheet,
	type BuiltEntry,
	type Entry,
	type Manifest,
} from '../../../project/assets';
import type { PageServer } from '../../../server';
import { entryUrl } from './modules';
import { DevPhp } from './php';
import { survey, type Survey } from './graph';
import { encodePath, nameOf, PREFIX, projectId, RUNTIME_URL, runtimeHandle } from '../ids';
import type { Vite } from '../vite';

/** What WordPress should load from the dev server, kept up to date in build/enqueue.php. */
export class DevAssets {
	surveys = new Map< Entry, Survey >();
	/** Each entry's stylesheet, by its URL's path. It only lists the imported ones. */
	readonly sheets = new Map< string, string >();
	/** What each kind of page is given. When that changes, those pages are out of date. */
	readonly given = { editor: '', 'front-end': '' };

	private readonly php;
	private readonly base;

	constructor(
		private readonly server: Vite.ViteDevServer,
		{ project, buildFiles }: PageServer
	) {
		const { config, httpServer } = server;
		this.php = new DevPhp(
			project.builds[ 0 ].outputFolder,
			buildFiles,
			httpServer!.address() as AddressInfo
		);
		this.base = config.server.origin + config.base.replace( /\/$/, '' );
	}

	/** Returns the paths of the stylesheets that changed. */
	async refresh( manifest: Manifest ) {
		const { client } = this.server.environments;
		this.surveys = new Map(
			await Promise.all(
				manifest.entries.map(
					async ( entry ) => [ entry, await survey( client, entry ) ] as const
				)
			)
		);

		const viteClient = `${ manifest.handlePrefix }-vite-client`;
		// The runtime has a tag of its own, so that it loads beside an entry that does not compile
		// and hears of the fix.
		const runtime = runtimeHandle( manifest );
		const script = ( url: string, dependencies: string[] ) => ( {
			file: this.base + encodePath( url ),
			dependencies,
			module: true,
		} );
		const entries = new Map< string, BuiltEntry >();
		const changedSheets = [];
		for ( const [ entry, { handles, styles, styleErrors } ] of this.surveys ) {
			// Pages tell stylesheets apart by path alone, and two projects may have the same names.
			const sheet = `${ PREFIX }${ projectId( manifest.root ) }/${ encodePath( entry.name ) }.css`;
			const imports = styles
				.map(
					( { url, version } ) =>
						`@import "${ this.base }${ encodePath( url ) }?direct&hash=${ version }";\n`
				)
				.join( '' );
			const previous = this.sheets.get( sheet );
			if ( previous === undefined || ( previous !== imports && ! styleErrors.length ) ) {
				this.sheets.set( sheet, imports );
				changedSheets.push( sheet );
			}
			entries.set( entry.name, {
				script:
					entry.type === 'js'
						? script( entryUrl( this.sourceOf( entry ) ), [ runtime, ...handles ] )
						: script( RUNTIME_URL, [ runtime ] ),
				styles: this.sheets.get( sheet ) ? [ { file: this.base + sheet } ] : [],
			} );
		}

		const sharedScripts = new Map( [
			[ viteClient, script( '/@vite/client', [] ) ],
			[ runtime, script( RUNTIME_URL, [ viteClient ] ) ],
		] );
		this.php.write( manifest, { entries, sharedScripts } );
		this.writeStylesheet( manifest );

		for ( const page of [ 'editor', 'front-end' ] as const ) {
			this.given[ page ] = describeAssetsOf( page, manifest, { entries } );
		}
		return changedSheets;
	}

	sourceOf( entry: Entry ) {
		return nameOf( this.server.config.root, entry.source );
	}

	close() {
		this.php.restore();
	}

	/** WordPress reads the theme's header from style.css, whoever serves the rules. */
	private writeStylesheet( manifest: Manifest ) {
		const found = manifest.stylesheet && this.surveys.get( manifest.stylesheet );
		if ( ! found || found.styleErrors.length ) {
			return;
		}
		// The file outlives the server, so its URLs lead to the sources in the theme's folder.
		const css = found.styles[ 0 ].css.replaceAll( `${ this.base }/`, '' );
		try {
			writeStylesheet( manifest, css, manifest.root );
		} catch ( error ) {
			if ( ! ( error instanceof AssetsError ) ) {
				throw error;
			}
			this.server.config.logger.error( error.message );
		}
	}
}
