// Measures the samples of `check` on code that we did not write, with no content given.
import { format } from 'prettier';
import { startCheckPages } from '../support/check-pages.mjs';
import { bundleLibrary, readLibrary } from './library.mjs';
import { withMutants } from './mutate.mjs';

const reformat = ( text, filepath ) =>
	format( text, { filepath, printWidth: 60, semi: false, singleQuote: false, useTabs: false } );

/** With a deprecation that reads it, a change to the markup would rightly be no finding. */
const WITHOUT_DEPRECATIONS = `wp.hooks.addFilter( 'blocks.registerBlockType', 'mutants/all',
	( settings ) => ( { ...settings, deprecated: [] } ) );`;

/** As the command does, this blames the new version only for what the old one can open. */
async function findHarms( old, next, samples ) {
	const { harms } = await next.call( 'judge', await old.call( 'read', samples, old.own ) );
	const crashes = await next.call(
		'open',
		samples.map( ( it ) => it.content )
	);
	const before = await old.call(
		'open',
		crashes.map( ( it ) => it.input )
	);
	return [
		...harms,
		...crashes.filter( ( _, index ) => ! before.some( ( it ) => it.post === index ) ),
	];
}

/** Runs in the page. It leaves out the samples of deprecations, which are findings with no mutant on. */
async function catchMutants( { readings, numbers } ) {
	const isFinding = async ( reading ) =>
		( await window.blockRefreshCheck.judge( reading ) ).harms.length > 0;
	const current = [];
	window.mutant = undefined;
	for ( const reading of readings ) {
		current.push( ...( ( await isFinding( reading ) ) ? [] : [ reading ] ) );
	}
	const caught = [];
	for ( window.mutant of numbers ) {
		for ( const reading of current ) {
			if ( await isFinding( reading ) ) {
				caught.push( window.mutant );
				break;
			}
		}
	}
	return caught;
}

/** @param {string[]} chosen Folders of blocks. With none, it takes every block that has a `save`. */
export async function runMutants( chosen = [] ) {
	const { src, folders: all } = await readLibrary();
	const folders = chosen.length ? chosen : all;
	const mutants = [];
	const mutate = ( text, file ) => {
		const [ folder, name ] = file.split( '/' );
		const add = ( change ) =>
			mutants.push( { block: `lib/${ folder }`, change: `${ file }:${ change }` } ) - 1;
		return name === 'save.js' && folders.includes( folder ) ? withMutants( text, add ) : text;
	};
	const original = await bundleLibrary( src, folders );
	const pages = await startCheckPages();
	try {
		const old = await pages.open( original, { isOld: true } );
		const start = performance.now();
		const { samples, gaps } = await old.makeSamples();
		const seconds = ( performance.now() - start ) / 1000;

		const falseAlarms = [];
		for ( const script of [ original, await bundleLibrary( src, folders, reformat, false ) ] ) {
			const next = await pages.open( script );
			falseAlarms.push( ...( await findHarms( old, next, samples ) ) );
			await next.close();
		}

		const next = await pages.open(
			WITHOUT_DEPRECATIONS + ( await bundleLibrary( src, folders, mutate ) )
		);
		for ( const block of new Set( mutants.map( ( it ) => it.block ) ) ) {
			const readings = await old.page.evaluate(
				( it ) =>
					Promise.all(
						it.own.map( ( post ) =>
							window.blockRefreshCheck.read( [ post ], [ it.block ] )
						)
					),
				{
					block,
					own: samples.filter( ( it ) => it.content.startsWith( `<!-- wp:${ block } ` ) ),
				}
			);
			const numbers = [ ...mutants.keys() ].filter( ( it ) => mutants[ it ].block === block );
			for ( const number of await next.page.evaluate( catchMutants, {
				readings,
				numbers,
			} ) ) {
				mutants[ number ].isCaught = true;
			}
		}
		return {
			blocks: old.own.length,
			samples: samples.length,
			seconds,
			gaps,
			falseAlarms,
			mutants,
		};
	} finally {
		await pages.stop();
	}
}

export function report( { blocks, samples, seconds, gaps, falseAlarms, mutants } ) {
	const missed = mutants.filter( ( it ) => ! it.isCaught ).map( ( it ) => it.change );
	const caught = mutants.length - missed.length;
	const share = ( ( 100 * caught ) / mutants.length ).toFixed( 1 );
	const list = ( title, lines ) => [
		`${ title }: ${ lines.length }`,
		...lines.map( ( it ) => `  ${ it }` ),
	];
	return [
		...list(
			'Gaps that check names',
			gaps.map( ( it ) => `${ it.block } ${ it.reason }` )
		),
		...list( 'Mutants with no finding, some of which cannot change the markup', missed.sort() ),
		...list(
			'Findings for unchanged or reformatted code',
			falseAlarms.map( ( it ) => `${ it.block } ${ it.message } ${ it.input ?? '' }` )
		),
		`${ samples } samples of ${ blocks } blocks, made in ${ seconds.toFixed( 1 ) } s, caught ${ caught } of ${ mutants.length } mutants (${ share }%).`,
	].join( '\n' );
}
