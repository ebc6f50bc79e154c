// The plugins that write `.asset.php` and RTL files go through every entry after each save.
import type { Chunk, Compilation, Compiler, WebpackPluginInstance } from 'webpack';
import { writerOf } from '../output/writer';
import { applyAround, notingAssets, viewOf } from './views';

type Entrypoints = Compilation[ 'entrypoints' ];
type Group = Compilation[ 'chunkGroups' ][ number ];

interface Selection {
	entrypoints: Entrypoints;
	chunks: Set< Chunk >;
	isPartial: boolean;
}

/** By chunk id, as a build left them. */
type Chunks = Map< unknown, { hash: string; files: string } >;

/** Shows plugins only the entries that have changed, while the build keeps the same files. */
export class ChangedEntries {
	private readonly selections = new WeakMap< Compilation, Selection >();
	private written: Chunks = new Map();
	private latest: Chunks = new Map();

	/**
	 * @param hidden The entry that they never see.
	 * @param shown  The entries that they always see.
	 */
	constructor(
		private readonly hidden: string,
		private readonly shown: () => string[]
	) {}

	apply( compiler: Compiler ): void {
		compiler.hooks.afterEmit.tap( 'BlockRefresh', () => void ( this.written = this.latest ) );
		// Before the plugins add files of their own to the chunks.
		compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) =>
			compilation.hooks.processAssets.tap(
				{ name: 'BlockRefresh', stage: -1_000_000 },
				() => void this.selections.set( compilation, this.select( compilation ) )
			)
		);
	}

	narrow( plugin: WebpackPluginInstance ) {
		return ( compiler: Compiler ) => {
			const made = new Set< string >();
			compiler.hooks.thisCompilation.tap( 'BlockRefresh', ( compilation ) =>
				compilation.hooks.processAssets.tap(
					{ name: 'BlockRefresh', stage: -999_999 },
					() =>
						this.selections.get( compilation )?.isPartial
							? void writerOf( compiler ).retained.push( made )
							: made.clear()
				)
			);
			applyAround( plugin, compiler, ( compilation, proceed ) => {
				const selection = () => this.selections.get( compilation ) ?? compilation;
				proceed(
					viewOf( compilation, {
						...notingAssets( compilation, made ),
						get entrypoints() {
							return selection().entrypoints;
						},
						get chunks() {
							return selection().chunks;
						},
					} )
				);
			} );
		};
	}

	private select( compilation: Compilation ): Selection {
		const changed: Chunk[] = [];
		let isPartial =
			this.written === this.latest && this.written.size === compilation.chunks.size;
		this.latest = new Map();
		for ( const chunk of compilation.chunks ) {
			const { id } = chunk;
			// Rspack leaves a chunk's styles out of its hash.
			const hash = chunk.hash + Object.values( chunk.contentHash ).sort().join();
			const before = this.written.get( id );
			const now =
				before && before.hash === hash
					? before
					: { hash, files: [ ...chunk.files ].join() };
			if ( now !== before ) {
				changed.push( chunk );
				isPartial &&= now.files === before?.files;
			}
			this.latest.set( id, now );
		}

		const names = isPartial
			? [ ...changed.flatMap( entriesOf ), ...this.shown() ]
			: [ ...compilation.entrypoints.keys() ];
		const entrypoints: Entrypoints = new Map();
		const chunks = new Set( isPartial ? changed : compilation.chunks );
		for ( const name of names.filter( ( it ) => it !== this.hidden ) ) {
			const entrypoint = compilation.namedChunkGroups.get( name ) as ReturnType<
				Entrypoints[ 'get' ]
			>;
			if ( entrypoint ) {
				entrypoints.set( name, entrypoint );
				entrypoint.chunks.forEach( ( chunk ) => chunks.add( chunk ) );
			}
		}
		return { entrypoints, chunks, isPartial };
	}
}

/** The names of the entries that load a chunk, at once or on demand. */
function entriesOf( chunk: Chunk ): string[] {
	const groups = new Set< Group >( chunk.groupsIterable );
	for ( const group of groups ) {
		if ( ! group.isInitial() ) {
			group.getParents().forEach( ( parent ) => groups.add( parent ) );
		}
	}
	return [ ...groups ].flatMap( ( group ) => ( group.isInitial() && group.name ) || [] );
}
