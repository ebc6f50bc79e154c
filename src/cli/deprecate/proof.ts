// Runs both versions as `check` does: first to learn what the change harms, then with what we wrote.
import path from 'node:path';
import { describeFinding } from '../check/report';
import { CannotTell, type Result } from '../check/result';
import type { Check, Options } from '../check/session';
import type { RunningSettings } from './read/running';
import type { Repository } from './read/script';

/** What is to be proven. */
export interface Subject {
	names: string[];
	/** Whether harm to a block counts. */
	concerns: ( block: string ) => boolean;
	files: Map< string, Buffer >;
}

export interface Verdict {
	text: string;
	hasFailed: boolean;
}

export interface Proof {
	/** Those of the previous and the current version, or a sentence on why they are not known. */
	settingsOf( name: string ): RunningSettings[] | string;
	/** Whether every branch of the block's `save` was tried, and the change as it is harms nothing. */
	isHarmless( name: string ): boolean;
	judge( subject: Subject, repository: Repository ): Promise< Verdict >;
}

const withoutRun = ( reason: string ): Proof => ( {
	settingsOf: () => reason,
	isHarmless: () => false,
	judge: async () => ( { text: `Not proven. ${ reason }`, hasFailed: false } ),
} );

const explain = ( { message, detail }: CannotTell ) =>
	[ message, detail.trimEnd() ].filter( Boolean ).join( '\n' );

function triedIn( { counts }: Result, name: string ): number {
	const { valid = 0, migrated = 0 } = counts[ name ] ?? {};
	return valid + migrated;
}

/** Why a result without findings says too little about a block. */
function gapsIn( result: Result, name: string ): string[] {
	const gaps = result.gaps.filter( ( { block } ) => block === name );
	return gaps.length || triedIn( result, name )
		? gaps.map( ( { reason } ) => `${ name } ${ reason }.` )
		: [ `No stored block of ${ name } could be tried.` ];
}

function verdictOn( result: Result, { names, concerns }: Subject ): Verdict {
	const findings = result.findings.filter( ( { block } ) => concerns( block ) );
	if ( findings.length ) {
		const lines = [
			'Not proven. With both versions running, this is still harmed:',
			...findings.map( describeFinding ),
		];
		return { text: lines.join( '\n\n' ), hasFailed: true };
	}
	const count = names.reduce( ( sum, name ) => sum + triedIn( result, name ), 0 );
	const gaps = names.flatMap( ( name ) => gapsIn( result, name ) );
	const fact = `both versions ran on ${ count.toLocaleString( 'en' ) } stored block${ count === 1 ? '' : 's' }, and nothing is lost.`;
	const lines = [
		count ? `${ gaps.length ? 'Proven only in part' : 'Proven' }: ${ fact }` : 'Not proven.',
		...[ ...gaps, ...result.notes ].map( ( it ) => `Note: ${ it }` ),
	];
	return { text: lines.join( '\n' ), hasFailed: false };
}

function withRun( check: Check, first: Result ): Proof {
	return {
		settingsOf( name ) {
			const both = [ check.oldBlocks, first.blocks ].flatMap(
				( all ) => all.find( ( it ) => it.name === name ) ?? []
			);
			return both.length === 2
				? both
				: `The editor does not have ${ name } in both versions. If it needs another plugin, give --with.`;
		},
		isHarmless: ( name ) =>
			! first.findings.some( ( { block } ) => block === name ) &&
			! gapsIn( first, name ).length,
		async judge( subject, { root } ) {
			const files = new Map(
				[ ...subject.files ].map( ( [ file, bytes ] ) => [
					path.join( root, file ),
					bytes,
				] )
			);
			try {
				return verdictOn( files.size ? await check.run( files ) : first, subject );
			} catch ( error ) {
				if ( ! ( error instanceof CannotTell ) ) {
					throw error;
				}
				const text = `Not proven. The project ran without the new code, but not with it. ${ explain( error ) }`;
				return { text, hasFailed: true };
			}
		},
	};
}

/** Without `options`, or where the check cannot run, `use` gets a proof that says so. */
export async function withProof< T >(
	options: Options | undefined,
	use: ( proof: Proof ) => Promise< T >
): Promise< T > {
	if ( ! options ) {
		return use( withoutRun( 'With --no-check, none of your code is run.' ) );
	}
	const { openCheck } = await import( '../check/session.js' );
	let check: Check | undefined;
	try {
		let proof: Proof;
		try {
			check = await openCheck( {
				...options,
				onProgress: ( line ) => console.error( `${ line }…` ),
			} );
			proof = withRun( check, await check.run() );
		} catch ( error ) {
			if ( ! ( error instanceof CannotTell ) ) {
				throw error;
			}
			proof = withoutRun( explain( error ) );
		}
		return await use( proof );
	} finally {
		await check?.close();
	}
}
