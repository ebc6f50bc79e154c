/** Makes the samples of a block: markup that its old version, or a deprecation of it, could have stored. */
import { wp } from '../../../platform/wordpress';
import { withoutLoggers } from '../../../platform/wordpress/markup';
import type { Literal, Sampled } from '../protocol';
import type { Choice } from './recipe';
import { Search } from './search';
import { examplesOf, versionsOf } from './version';

/** By block type, one for each version. */
const searches = new Map< string, Search[] >();

const quietly = < Result >( run: () => Result ): Result =>
	withoutLoggers( [ 'log', 'info', 'warn', 'error' ], run );

function searchesOf( name: string ): Search[] {
	const type = wp().blocks!.getBlockType( name );
	if ( type && ! searches.has( name ) ) {
		const features = new Set< string >();
		const search = versionsOf( type ).map(
			( it ) => new Search( it, examplesOf( type ), features )
		);
		searches.set( name, search );
	}
	return searches.get( name ) ?? [];
}

export async function explore( blocks: string[], literals: Literal[] ): Promise< void > {
	quietly( () => blocks.flatMap( searchesOf ).forEach( ( it ) => it.addLiterals( literals ) ) );
}

export async function replay( blocks: string[], withChildren: boolean ): Promise< Sampled[] > {
	const isWanted = ( choice: Choice ) => withChildren || choice.shape;
	return blocks
		.filter( ( it ) => searches.has( it ) )
		.map( ( block ) => {
			const all = searches.get( block )!;
			const [ { version, samples } ] = all;
			quietly( () =>
				samples.forEach( ( recipe ) => version.html( recipe.filter( isWanted ) ) )
			);
			return {
				block,
				save: String( version.type.save ),
				samples: [ ...new Set( all.flatMap( ( it ) => [ ...it.samples.keys() ] ) ) ],
				unsampled: all.flatMap( ( it, index ) => ( it.samples.size ? [] : index ) ),
			};
		} );
}
