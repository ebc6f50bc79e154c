// Saves posts a few at a time. Each round reads them again, backs them up, saves them and reads them back.
import type { Plan } from '../../../../runtime/content/migrate/protocol';
import { UserError } from '../../../shared/user-error';
import type { Site } from '../../check/content/rest';
import type { Collection } from '../../check/content/site';
import type { Backup } from '../backup';
import type { Report } from '../report';
import { findSideEffect, findUnsavedWork, isDraft } from './hazards';
import { contentOf, FIELDS, fingerprintOf, readAgain, type Post } from './post';

const PARALLEL = 4;
/** A larger round needs fewer requests, and leaves more time for an edit that its saves would overwrite. */
const ROUND = 12;

export interface Edit {
	place: string;
	collection: Collection;
	/** As it was read. */
	post: Post;
	content: string;
	plan?: Plan;
}

/** What is not as it should be after a save. */
function findDifference( { post, content }: Edit, now?: Post ): string | undefined {
	if ( ! now || fingerprintOf( contentOf( now ) ) !== fingerprintOf( content ) ) {
		return 'other content than was sent';
	}
	// Until a draft is given a date, its date is that of its last save.
	const isFloating =
		isDraft( post ) &&
		Math.abs( Date.parse( now.date! ) - Date.parse( now.modified! ) ) <= 2000;
	const [ before, after ] = [ post, now ].map( ( { status, slug, author, date, title } ) =>
		Object.entries( { status, slug, author, date: isFloating || date, title: title?.raw } )
	);
	const index = before.findIndex( ( [ , value ], i ) => value !== after[ i ][ 1 ] );
	return index < 0
		? undefined
		: `the ${ after[ index ][ 0 ] } ${ JSON.stringify( after[ index ][ 1 ] ) } in place of ${ JSON.stringify( before[ index ][ 1 ] ) }`;
}

/** The results in order. Once `goesOn` says no, it starts no more, and gives those of the first items. */
async function inParallel< Item, Result >(
	items: Item[],
	work: ( item: Item ) => Promise< Result >,
	goesOn: ( result: Result ) => boolean = () => true
): Promise< Result[] > {
	const results: Result[] = [];
	let next = 0;
	async function take() {
		try {
			while ( next < items.length ) {
				const index = next++;
				results[ index ] = await work( items[ index ] );
				if ( ! goesOn( results[ index ] ) ) {
					break;
				}
			}
		} finally {
			next = items.length;
		}
	}
	await Promise.all( Array.from( { length: PARALLEL }, take ) );
	return results;
}

export class Writer {
	private round: Edit[] = [];
	/** The first save goes alone, so that a filter that changes every post harms only one. */
	private size = 1;

	/** An undo has no backup. */
	constructor(
		private site: Site,
		private report: Report,
		private backup?: Backup
	) {}

	isWaiting = ( id: Post[ 'id' ] ): boolean => this.round.some( ( it ) => it.post.id === id );

	async add( edit: Edit ): Promise< void > {
		if ( this.round[ 0 ]?.collection !== edit.collection ) {
			await this.flush();
		}
		if ( this.round.push( edit ) >= this.size ) {
			await this.flush();
		}
	}

	async flush(): Promise< void > {
		while ( this.round.length ) {
			const edits = await this.keepSafe( this.round.splice( 0 ) );
			if ( edits.length ) {
				this.backup?.add( edits.map( ( it ) => this.entryOf( it, it.content ) ) );
				await this.save( edits );
			}
		}
	}

	private entryOf( { collection: { type }, post, place }: Edit, after: string ) {
		const site = this.site.home.href;
		return {
			site,
			type,
			id: post.id,
			place,
			before: contentOf( post ),
			after: fingerprintOf( after ),
		};
	}

	private readAgain = ( edits: Edit[] ) =>
		readAgain(
			this.site,
			edits[ 0 ].collection,
			edits.map( ( it ) => it.post.id )
		);

	/** WordPress has no conditional write, so the last request before the saves asks what has changed. */
	private async keepSafe( edits: Edit[] ): Promise< Edit[] > {
		const { site, report } = this;
		const unsaved = await inParallel( edits, ( it ) =>
			findUnsavedWork( site, it.collection, it.post )
		);
		const posts = await this.readAgain( edits );
		return edits.filter( ( { place, post }, index ) => {
			const reason =
				JSON.stringify( posts.get( post.id ) ) === JSON.stringify( post )
					? ( unsaved[ index ] ?? findSideEffect( site, post ) )
					: 'has changed since it was read. Run this again';
			if ( reason ) {
				report.leave( place, { reason } );
			}
			return ! reason;
		} );
	}

	/** `answer` is the status, or why there is none. */
	private async send( edit: Edit ): Promise< { answer: number | Error; looksRight: boolean } > {
		const { collection, post, content } = edit;
		let answer: number | undefined;
		try {
			const route = `${ collection.route }/${ post.id }`;
			const { response, text } = await this.site.request(
				route,
				{ _fields: FIELDS },
				'POST',
				{ content }
			);
			answer = response.status;
			return {
				answer,
				looksRight: answer === 200 && ! findDifference( edit, JSON.parse( text ) ),
			};
		} catch ( error ) {
			return { answer: answer ?? ( error as Error ), looksRight: false };
		}
	}

	/** An error does not say whether a post was saved, and a late hook's change is not in the answer. Only reading tells. */
	private async save( all: Edit[] ): Promise< void > {
		const { site, report } = this;
		const answers = await inParallel(
			all,
			( it ) => this.send( it ),
			( it ) => it.looksRight
		);
		const edits = all.slice( 0, answers.length );
		// The others wait until the answer that looked wrong has been checked.
		this.round = all.slice( answers.length );
		const posts = await this.readAgain( edits ).catch( ( error: Error ) => {
			const places = edits.map( ( it ) => it.place ).join( ', ' );
			throw new UserError(
				`${ error.message } These may have been saved, and were not read back: ${ places }.`
			);
		} );
		const [ differences, faults ] = [ [] as string[], [] as string[] ];
		edits.forEach( ( edit, index ) => {
			const { place, post, plan } = edit;
			const [ { answer }, now ] = [ answers[ index ], posts.get( post.id ) ];
			const isUntouched = answer !== 200 && JSON.stringify( now ) === JSON.stringify( post );
			const difference = isUntouched ? undefined : findDifference( edit, now );
			if ( difference ) {
				differences.push( `${ place } was read back with ${ difference }.` );
				// So that an undo knows this content for ours. After a refusal, it is someone else's.
				if ( now && ! ( typeof answer === 'number' && answer >= 400 && answer < 500 ) ) {
					this.backup?.add( [ this.entryOf( edit, contentOf( now ) ) ] );
				}
			} else if ( ! isUntouched ) {
				report.noteChanged( place, plan );
				this.size = ROUND;
			}
			if ( typeof answer !== 'number' ) {
				faults.push( answer.message );
			} else if ( isUntouched && answer !== 429 ) {
				// A post that a firewall or a plugin always refuses must not hold up the others.
				report.leave( place, {
					reason: `was not saved, since the site answered with status ${ answer }`,
				} );
			} else if ( answer !== 200 ) {
				faults.push(
					`${ site.home } answers the save of ${ place } with status ${ answer }. Try again later.`
				);
			}
		} );
		if ( differences.length ) {
			throw new UserError(
				`${ differences.join( ' ' ) } A filter of the site has changed it on the way, or someone saved it at that moment. Look at its revisions before you go on.`
			);
		}
		if ( faults.length ) {
			throw new UserError( faults[ 0 ] );
		}
	}
}
