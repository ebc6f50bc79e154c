import type { ModuleUpdate } from '../../../../runtime/shared/protocol';
import { contentVersion, type createManifestReader, type Reading } from '../../../project/assets';
import type { PageServer } from '../../../server';
import { debug, stopwatch } from '../../../shared/debug';
import { withSlashes } from '../../../shared/paths';
import { DevAssets } from './assets';
import { entryUrl } from './modules';
import { isLeftToVite, renew } from './graph';
import { encodePath, nameOf } from '../ids';
import { isProjectModule, type Keys } from './instrument';
import type { Vite } from '../vite';
import { because } from '../../../shared/causes';

type Node = Vite.EnvironmentModuleNode;

/** Long enough for an editor's "save all" to become one update. */
const GATHER_MS = 5;

/** One run of the dev server: turns saved modules into changes for the page server, and answers pages that update. */
export class Session {
	readonly assets;
	private readonly graph;
	private readonly files = new Set< string >();
	private readonly modules = new Set< Node >();
	private queue: Promise< void >;
	private timer?: NodeJS.Timeout;
	private time = 0;
	private isClosed = false;
	reading!: Reading;
	/** Whether build/enqueue.php points here yet. */
	isReady = false;

	constructor(
		private readonly server: Vite.ViteDevServer,
		private readonly pageServer: PageServer,
		private readonly reader: ReturnType< typeof createManifestReader >,
		private readonly keys: Keys
	) {
		this.assets = new DevAssets( server, pageServer );
		this.graph = server.environments.client.moduleGraph;
		this.readManifest();
		this.queue = Promise.resolve();
		this.enqueue( async () => {
			await this.refresh();
			this.isReady = true;
			if ( this.reading.manifest ) {
				server.config.logger.info(
					'[block-refresh] build/enqueue.php now loads from this server.'
				);
			}
		} );
	}

	/** Takes a saved file's modules, and returns those that Vite should update in its own way. */
	noteChange( file: string, nodes: Node[], isDeleted: boolean ) {
		const changed = new Set( nodes );
		const others = [];
		for ( const node of changed ) {
			// A partial has no module of its own, and a deleted file is its importers' problem.
			if ( ! node.id || ( isDeleted && node.file === file ) ) {
				node.importers.forEach( ( importer ) => changed.add( importer ) );
			} else if ( node.type === 'js' && isLeftToVite( node ) ) {
				others.push( node );
			} else {
				this.graph.invalidateModule( node );
				this.modules.add( node );
			}
		}
		if ( changed.size > others.length || this.isManifestFile( file ) ) {
			this.pageServer.log.beginBuild( this, [ nameOf( this.server.config.root, file ) ] );
			this.files.add( file );
			clearTimeout( this.timer );
			this.timer = setTimeout( () => this.enqueue( () => this.build() ), GATHER_MS );
		}
		return others;
	}

	/** The module that runs `roots` again in one go, with all that they import but `kept`. */
	renderUpdate( query: URLSearchParams ) {
		const nodesIn = ( name: string ) =>
			( query.get( name )?.match( /\w+/g ) ?? [] ).flatMap(
				( key ) =>
					this.graph.getModuleById( this.keys.idOf( parseInt( key, 36 ) ) ?? '' ) ?? []
			);
		// Skip a root that no entry imports any more, since its file may have been deleted.
		const surveys = [ ...this.assets.surveys.values() ];
		const roots = nodesIn( 'roots' ).filter( ( node ) =>
			surveys.some( ( { modules } ) => modules.has( node ) )
		);
		const kept = new Set( nodesIn( 'kept' ) );
		const isStale = ( node: Node ) =>
			!! node.id && isProjectModule( node.id ) && ! kept.has( node );
		renew( this.graph, roots, isStale, Number( query.get( 'time' ) ) );

		const { base } = this.server.config;
		return roots
			.map(
				( node ) =>
					`${ base }${ encodePath( node.url ).slice( 1 ) }?t=${ node.lastHMRTimestamp }`
			)
			.map( ( url ) => `import ${ JSON.stringify( url ) };\n` )
			.join( '' );
	}

	/** Resolves when the work so far is done, or has failed. */
	whenIdle() {
		return this.queue;
	}

	close() {
		this.isClosed = true;
		clearTimeout( this.timer );
		this.assets.close();
	}

	private enqueue( task: () => Promise< void > ) {
		this.queue = this.queue
			.then( () => ( this.isClosed ? undefined : task() ) )
			.catch( ( error ) => this.server.config.logger.error( error.stack, { error } ) );
	}

	private readManifest() {
		this.reading = this.reader.read();
		const { error, manifest } = this.reading;
		if ( error ) {
			const outcome = manifest ? '\nThe last good assets stay in use.' : '';
			this.server.config.logger.error( error.message + outcome );
		}
	}

	private async refresh() {
		const { manifest } = this.reading;
		const styles = manifest ? await this.assets.refresh( manifest ) : [];
		const errors = [ ...this.assets.surveys.values() ].flatMap( ( found ) => [
			...found.scriptErrors,
			...found.styleErrors,
		] );
		for ( const text of new Set(
			errors.map( ( { file, message } ) => `${ file }: ${ message }` )
		) ) {
			this.server.config.logger.error( text, { timestamp: true } );
		}
		return styles;
	}

	private isManifestFile( file: string ) {
		return this.reading.watched.some( ( each ) => withSlashes( each ) === file );
	}

	private async build() {
		const files = [ ...this.files ];
		const nodes = [ ...this.modules ];
		this.files.clear();
		this.modules.clear();
		const lap = stopwatch();
		let error: string | undefined;
		try {
			if ( files.length ) {
				error = await this.announce( files, nodes );
				debug( 'time', `Compiling for ${ files.join( ', ' ) } took ${ lap() }.` );
			}
		} catch ( thrown ) {
			error = String( thrown );
			throw thrown;
		} finally {
			// A file that was saved meanwhile has a build of its own queued.
			if ( ! this.files.size ) {
				this.pageServer.log.endBuild( this, error );
			}
		}
	}

	/** @return The first error in what these files are part of. */
	private async announce( files: string[], nodes: Node[] ) {
		const { log } = this.pageServer;
		const { root, server } = this.server.config;
		const isModule = ( file: string ) => nodes.some( ( node ) => node.file === file );
		const hasManifest = files.some( ( it ) => this.isManifestFile( it ) && ! isModule( it ) );
		if ( hasManifest ) {
			this.readManifest();
		}

		const file = nameOf( root, files[ 0 ] );
		const given = { ...this.assets.given };
		for ( const sheet of await this.refresh() ) {
			const text = this.assets.sheets.get( sheet )!;
			log.add(
				{
					type: 'style',
					file: `.${ sheet }`,
					source: file,
					version: contentVersion( text ),
				},
				{ content: Buffer.from( text ) }
			);
		}
		for ( const where of [ 'editor', 'front-end' ] as const ) {
			if ( given[ where ] !== this.assets.given[ where ] ) {
				const cause = because( 'pageAssets' );
				log.add( { type: 'reload', where, file, cause } );
			}
		}

		const surveys = [ ...this.assets.surveys ];
		// Pages count up from here when one change takes several rounds.
		this.time = Math.max( Date.now(), this.time + 100 );
		const details: ModuleUpdate = {
			time: this.time,
			modules: nodes
				.filter( ( node ) => isProjectModule( node.id! ) )
				.map( ( node ) => this.keys.of( node.id! ) ),
			entries: surveys
				.filter( ( [ , found ] ) => nodes.some( ( node ) => found.modules.has( node ) ) )
				.map( ( [ entry, found ] ) => ( {
					url: encodePath( entryUrl( this.assets.sourceOf( entry ) ) ),
					error: found.scriptErrors[ 0 ],
				} ) ),
			hasOverlay: typeof server.hmr !== 'object' || server.hmr.overlay !== false,
			styleErrors: surveys.flatMap( ( [ , found ] ) => found.styleErrors ),
		};
		log.add( { type: 'update', file, details } );

		const [ error ] = [
			...details.entries.flatMap( ( entry ) => entry.error ?? [] ),
			...details.styleErrors.filter( ( it ) =>
				nodes.some( ( node ) => nameOf( root, node.id! ) === it.file )
			),
		];
		const manifestError = hasManifest ? this.reading.error?.message : undefined;
		return manifestError ?? ( error && `${ error.file }: ${ error.message }` );
	}
}
