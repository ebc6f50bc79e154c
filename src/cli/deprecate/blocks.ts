// Plans the blocks one after another, since several may share a file.
import type { Rename } from './migration/renames';
import { findBoth, planDeprecation } from './plan';
import type { Proof, Subject } from './proof';
import { findBlock, findBlockNames, type Block } from './read/block';
import { withRunning } from './read/running';
import type { Snapshot } from './read/script';
import { attempt, quoted, Refusal } from './refusal';
import { adviseOnRenames } from './renamed';
import { describeDecisions, report } from './report';

export interface Planned extends Subject {
	paragraphs: string[];
	/** Whether nothing is left to the developer. */
	isComplete: boolean;
}

/** Both versions of a block with all their settings. */
function readWhole( name: string, before: Snapshot, now: Snapshot, proof: Proof ): Block[] {
	const both = findBoth( name, before, now );
	const running = proof.settingsOf( name );
	if ( typeof running !== 'string' ) {
		return both.map( ( block, index ) => withRunning( block, running[ index ] ) );
	}
	try {
		both.toReversed().forEach( ( block ) => block.checkIsWhole() );
	} catch ( error ) {
		throw error instanceof Refusal
			? new Refusal(
					`${ error.reason } Only running the block shows all its settings. ${ running }`
				)
			: error;
	}
	return both;
}

/** The blocks that are in the working tree, except those that are known to be new. */
function findAll( before: Snapshot, now: Snapshot ): string[] {
	const names = findBlockNames( now );
	if ( ! names.length ) {
		throw new Refusal(
			'Found no block in this project: no block.json, and no call of registerBlockType with a name. Run this in the folder of a plugin or a theme.'
		);
	}
	return names.filter( ( name ) => attempt( () => ! findBlock( before, name ) ) !== true );
}

/** With no block `named`, a block that it has to refuse does not stop the others. */
export function findWork( named: string[], before: Snapshot, now: Snapshot ) {
	named.forEach( ( name ) => findBoth( name, before, now ) );
	const isAll = ! named.length;
	const names = isAll ? findAll( before, now ) : named;
	// A filter of the project affects each of WordPress's own blocks, which get no deprecation here.
	const concerns = ( name: string ) =>
		names.includes( name ) || ( isAll && ! name.startsWith( 'core/' ) );

	function plan( proof: Proof, renames: Rename[], isDryRun: boolean ): Planned {
		const planned: Planned = {
			names,
			concerns,
			files: new Map(),
			paragraphs: [],
			isComplete: true,
		};
		const { files, paragraphs } = planned;
		const used: Partial< Rename >[] = [];

		function planBlock( name: string, edited = now ): void {
			const [ previous, current ] = readWhole( name, before, edited, proof );
			const isHarmless = proof.isHarmless( name );
			const outcome = planDeprecation( { name, previous, current, renames, isHarmless } );
			const targets = 'files' in outcome ? [ ...outcome.files.keys() ] : [];
			// Another block has changed one of these files. Only that is worth parsing them all again.
			if ( edited === now && targets.some( ( file ) => files.has( file ) ) ) {
				return planBlock( name, now.withFiles( new Map( files ) ) );
			}
			used.push( ...( outcome.migration?.steps ?? [] ) );
			planned.isComplete &&= ! outcome.decisions.length;
			if ( 'files' in outcome ) {
				paragraphs.push( report( name, before.ref!, outcome, edited, isDryRun ) );
				planned.isComplete &&= ! outcome.linesToAdd;
				outcome.files.forEach( ( bytes, file ) => files.set( file, bytes ) );
			} else if ( outcome.migration || ! isAll ) {
				paragraphs.push( outcome.sentence, describeDecisions( outcome.decisions ) );
			}
		}

		for ( const name of names ) {
			try {
				planBlock( name );
			} catch ( error ) {
				if ( ! isAll || ! ( error instanceof Refusal ) ) {
					throw error;
				}
				if ( ! proof.isHarmless( name ) ) {
					paragraphs.push( `Left ${ name } alone: ${ error.reason }` );
					planned.isComplete = false;
				}
			}
		}
		const unused = renames.find(
			( { from, to } ) => ! used.some( ( it ) => it.from === from && it.to === to )
		);
		if ( unused ) {
			throw new Refusal(
				`--rename fits no block that could be read: since ${ before.ref }, none has lost the attribute ${ quoted( unused.from ) } and gained ${ quoted( unused.to ) }.`
			);
		}
		paragraphs.push( ...( isAll ? adviseOnRenames( before, now ) : [] ) );
		if ( ! paragraphs.length ) {
			paragraphs.push(
				`Found no deprecation to write since ${ before.ref }. If the change is committed, name an earlier commit with --from.`
			);
		}
		return planned;
	}
	return { names, concerns, plan };
}
