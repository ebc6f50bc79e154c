// Migrates the content of a site.
import { UserError } from '../../../shared/user-error';
import { readPosts } from '../../check/content/site';
import { withPlans, type Run } from '../run';
import type { Connection } from './connect';
import { findMismatch, showsVersion, type Attributes, type Expected } from './deployed';
import { findSideEffect, watchAdditions } from './hazards';
import { FIELDS, type Post } from './post';
import { Writer } from './writer';

interface BlockType {
	name: string;
	attributes?: Attributes;
	block_hooks?: object;
}

/** Refuses a site that must not be written to. It gives the work, so that all sites can be asked first. */
export async function prepareSite( connection: Connection, blocks: Expected[], run: Run ) {
	const { site, collections } = connection;
	const { backup, report } = run;
	const { body: types } = await site.read< BlockType[] >( '/wp/v2/block-types', {
		_fields: 'name,attributes,block_hooks',
	} );
	const mismatch =
		types &&
		blocks
			.map( ( block ) => {
				const type = types.find( ( it ) => it.name === block.name );
				return findMismatch( block, type && { ...type.attributes } );
			} )
			.find( Boolean );
	const refusal =
		connection.refusal ??
		( mismatch && `${ site.home } ${ mismatch }. Deploy the working tree there first.` );
	if ( refusal && backup ) {
		throw new UserError( refusal );
	} else if ( refusal ) {
		report.note( `--write would be refused: ${ refusal }` );
	}
	const hooked = ( types ?? [] ).filter( ( it ) => Object.keys( it.block_hooks ?? {} ).length );
	const findAddition = watchAdditions(
		site,
		hooked.map( ( it ) => it.name )
	);
	const unsure = blocks.filter( ( it ) => ! refusal && ! ( types && showsVersion( it ) ) );

	return async function migrateSite(): Promise< void > {
		const writer = backup && new Writer( site, report, backup );
		for await ( const [ entry, plan ] of withPlans(
			readPosts< Post >( site, collections, FIELDS ),
			run
		) ) {
			const { place, collection, item: post } = entry;
			if ( ! plan || ! collection || ! post ) {
				continue;
			}
			const reason =
				findSideEffect( site, post ) ?? ( await findAddition( collection, post ) );
			if ( reason ) {
				report.leave( place, { reason } );
				continue;
			}
			for ( const { name, formerName = name } of unsure ) {
				if ( plan.changed.some( ( it ) => it.block === formerName ) ) {
					report.note(
						`The registered blocks of ${ site.home } cannot tell whether it runs this version of ${ name }. An older version finds the new markup invalid.`
					);
				}
			}
			if ( writer ) {
				await writer.add( { place, collection, post, content: plan.content, plan } );
			} else {
				report.noteChanged( place, plan );
			}
		}
		await writer?.flush();
	};
}
