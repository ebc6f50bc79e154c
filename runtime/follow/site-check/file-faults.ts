/** Finds the mistakes in templates and patterns whose files have been edited. */
import { inFormat, type BlockFormat } from '../../swap/editor/block-format';
import type { FileFault } from '../../developer/notices/stored-blocks';
import { getServerDefinition } from '../../swap/registries/blocks/types';
import { explainInvalid, judge } from '../../content/verdict';
import { lacks, type Instance, type Post } from './content';
import { isReadable } from './findings';
import { pace } from './pace';

type Fault = Omit< FileFault, 'place' >;

/** The blocks that include something by its slug. */
const INCLUDES: Record< string, [ type: string, noun: string ] | undefined > = {
	'core/template-part': [ 'wp_template_part', 'template part' ],
	'core/pattern': [ 'pattern', 'pattern' ],
};

function findMissing( { raw }: Instance ) {
	const [ type, noun ] = INCLUDES[ raw.blockName! ] ?? [];
	const slug = raw.attrs?.slug;
	return type && typeof slug === 'string' && lacks( type, slug )
		? `${ noun } "${ slug }"`
		: undefined;
}

function findFault( instance: Instance, format: BlockFormat ): Fault | undefined {
	const { raw, baseline } = instance;
	const name = raw.blockName!;
	// If some code has read this markup, the fault is in the code that cannot.
	if ( baseline && isReadable( baseline.reading ) ) {
		return undefined;
	}
	const { kind } = inFormat( format, () => judge( raw ) );
	if ( kind === 'invalid' ) {
		return {
			problem: `an invalid ${ name } block`,
			diff: inFormat( format, () => explainInvalid( raw ) ),
		};
	}
	// Each editor leaves out some of the blocks that the server has.
	return kind === 'unregistered' && ! getServerDefinition( name )
		? { problem: `a block of the unknown type ${ name }`, diff: [] }
		: undefined;
}

export async function findFileFaults( posts: Post[], format: BlockFormat ): Promise< FileFault[] > {
	const faults: FileFault[] = [];
	for ( const { place, instances } of posts.filter( ( it ) => it.isEdited ) ) {
		for ( const instance of instances ) {
			await pace();
			const missing = findMissing( instance );
			const fault = missing
				? { problem: `the ${ missing }, which does not exist`, diff: [] }
				: findFault( instance, format );
			if ( fault ) {
				faults.push( { place, ...fault } );
			}
		}
	}
	return faults;
}
