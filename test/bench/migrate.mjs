// What `migrate --write` costs, from the command to its exit. `POSTS` chooses the size of the site.
import { execFileSync } from 'node:child_process';
import { join, PLUGIN, quote } from '../browser/migrate/plugin.mjs';
import { startPluginSite } from '../browser/migrate/site.mjs';
import { commitAll, runCli } from '../support/check.mjs';
import { createProject } from '../support/index.mjs';
import { compare } from './measure.mjs';

const POSTS = Number( process.env.POSTS ?? 5000 );

const postsOf = ( length ) =>
	Array.from( { length }, ( _, post ) =>
		join(
			Array.from( { length: 10 }, ( __, index ) =>
				quote( `Quote ${ index } of post ${ post }`, index )
			)
		)
	);

/** The resident megabytes of a process and all that it has started, such as the browser. */
function memoryOf( pid ) {
	const rows = execFileSync( 'ps', [ '-A', '-o', 'pid=,ppid=,rss=' ], { encoding: 'utf8' } )
		.trim()
		.split( '\n' )
		.map( ( line ) => line.trim().split( /\s+/ ).map( Number ) );
	const family = rows.filter( ( [ id ] ) => id === pid );
	for ( const [ id ] of family ) {
		family.push( ...rows.filter( ( [ , parent ] ) => parent === id ) );
	}
	return family.reduce( ( sum, [ , , kilobytes ] ) => sum + kilobytes / 1024, 0 );
}

/** It is handed the new content, and has no backup and no check. */
async function bareLoop( { url, admin }, posts ) {
	const headers = {
		Authorization: `Basic ${ btoa( `${ admin.WP_USERNAME }:${ admin.WP_PASSWORD }` ) }`,
		'Content-Type': 'application/json',
	};
	const ask = async ( route, options ) =>
		(
			await fetch( `${ url }/?rest_route=/wp/v2/posts${ route }`, { headers, ...options } )
		).json();
	for ( let page = 1; page <= Math.ceil( posts.length / 100 ); page++ ) {
		const query = `&context=edit&_fields=id,content.raw&orderby=id&per_page=100&page=${ page }`;
		for ( const { id } of await ask( query ) ) {
			const body = JSON.stringify( { content: posts[ id - 1 ][ 1 ] } );
			await ask( `/${ id }&_fields=id`, { method: 'POST', body } );
		}
	}
}

export async function migrateSite() {
	const project = createProject( PLUGIN, { name: 'bench', withPackage: false } );
	const backups = createProject( {}, { name: 'bench', withPackage: false } );
	commitAll( project );
	const site = await startPluginSite( project );

	async function migrate( posts ) {
		let [ peak, timer ] = [ 0 ];
		const backup = backups.path( `${ posts.length }.jsonl` );
		const { code, stdout, stderr } = await runCli(
			project,
			[ 'migrate', '--content', site.url, '--write', '--backup', backup ],
			{
				env: site.admin,
				onStart: ( { pid } ) =>
					( timer = setInterval(
						() => ( peak = Math.max( peak, memoryOf( pid ) ) ),
						2000
					) ),
			}
		);
		clearInterval( timer );
		if ( code !== 0 || process.env.DEBUG ) {
			console.log( stderr + stdout );
		}
		return peak;
	}

	async function measure( length, work ) {
		const posts = postsOf( length );
		await site.fill( posts.map( ( [ before ] ) => before ) );
		const startedAt = performance.now();
		const memory = await work( posts );
		const time = performance.now() - startedAt;
		const stored = await site.contents();
		if ( posts.some( ( [ , after ], index ) => stored[ index ] !== after ) ) {
			throw new Error( 'Not every post was migrated.' );
		}
		return { time: [ time ], memory: [ memory ] };
	}

	try {
		// The smaller run also warms the caches of both sites.
		const small = await measure( Math.ceil( POSTS / 5 ), migrate );
		const peer = await measure( POSTS, ( posts ) => bareLoop( site, posts ) );
		const ours = await measure( POSTS, migrate );
		const size = `${ POSTS.toLocaleString( 'en' ) } posts`;
		return [
			compare( `The whole command, ${ size }`, ours.time, peer.time, { target: 1 } ),
			compare( 'Its peak memory, with the browser', ours.memory, small.memory, {
				target: 1.1,
				unit: 'MB',
			} ),
		];
	} finally {
		await site.stop();
		await Promise.all( [ project.remove(), backups.remove() ] );
	}
}
