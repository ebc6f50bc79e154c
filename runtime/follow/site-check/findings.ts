/** Judges every stored block of some types, and counts the verdicts for each type. */
import { findSuccessor } from '../../../src/shared/renamed-block';
import {
	inFormat,
	ownBlockNames,
	usesSameCode,
	type BlockFormat,
} from '../../swap/editor/block-format';
import type { Finding } from '../../developer/notices/stored-blocks';
import {
	describeLoss,
	explainInvalid,
	judge,
	keyOf,
	overriddenBlocks,
	read,
	type Reading,
	type Verdict,
} from '../../content/verdict';
import { recall, remember, type Baseline, type Baselines } from './baseline';
import type { Instance, Post } from './content';
import { pace } from './pace';

export interface Check {
	names: Set< string >;
	loaded: BlockFormat;
	current: BlockFormat;
	/** Whether changes that an earlier page has reported stay in the report. */
	keepsReported: boolean;
	/** A newer check has been asked for, so this one's results would be out of date. */
	isOvertaken(): boolean;
}

const VALID: Verdict = { kind: 'valid', losses: [], isOutdated: false, missedByPhp: [] };

/** The baselines that an earlier page has left, until a check has looked at them. */
const inherited = new WeakSet< Baseline >();
/** The posts whose baselines differ from what is in storage. */
const unsaved = new Set< Post >();

export const isReadable = ( { kind }: Reading | Verdict ): boolean =>
	kind !== 'invalid' && kind !== 'unregistered';

const signatureOf = ( { kind, losses }: Verdict ) => kind + losses.map( describeLoss );

const createFinding = ( name: string ): Finding => ( {
	name,
	counts: { valid: 0, migrated: 0, invalid: 0, unregistered: 0, lost: 0 },
	places: new Set(),
	harmed: new Set(),
	outdated: new Map(),
	oldForm: new Set(),
	missedByPhp: new Set(),
	losses: new Map(),
	diff: [],
	earlier: { count: 0, places: new Set(), diff: [], isNews: false },
	hasChanged: false,
} );

/** An override outlasts the markup of its pattern, which may be saved again in a new form. */
const baselineKeyOf = ( { raw }: Instance ) =>
	raw.overrides ? JSON.stringify( [ raw.blockName, raw.overrides ] ) : keyOf( raw );

function readFirst( instance: Instance, { loaded }: Check ): Reading {
	const { raw, writer } = instance;
	let reading: Reading | undefined;
	for ( const format of new Set( [ writer ?? loaded, loaded ] ) ) {
		reading = inFormat( format, () => read( raw ) );
		if ( isReadable( reading ) ) {
			// Code loses nothing of what it finds valid, which spares a second parse.
			instance.judged = reading.kind === 'valid' ? { verdict: VALID, format } : undefined;
			return reading;
		}
	}
	return reading!;
}

function baselineOf( instance: Instance, post: Post, check: Check ): Baseline {
	const { raw } = instance;
	const key = baselineKeyOf( instance );
	let baseline = post.baselines!.get( key );
	if ( baseline && inherited.delete( baseline ) && ! check.keepsReported ) {
		const verdict = inFormat( check.loaded, () => judge( raw, baseline!.reading ) );
		const isSettled = isReadable( verdict ) && signatureOf( verdict ) === baseline.last;
		baseline = isSettled ? undefined : baseline;
	}
	if ( ! baseline ) {
		baseline = { name: raw.blockName!, reading: readFirst( instance, check ) };
		post.baselines!.set( key, baseline );
		unsaved.add( post );
	}
	return baseline;
}

/** Most saves change only `edit`. This spares them from parsing the site. */
function judgeIfChanged( instance: Instance, { reading }: Baseline, format: BlockFormat ): Verdict {
	const { raw, judged } = instance;
	const isKnown = judged && usesSameCode( raw.blockName!, judged.format, format );
	const verdict = isKnown ? judged.verdict : inFormat( format, () => judge( raw, reading ) );
	instance.judged = { verdict, format };
	return verdict;
}

/** The post's own blocks, and those of synced patterns that it overrides. */
function instancesOf( post: Post, patterns: Map< unknown, Post > ): Instance[] {
	const overridden = post.instances.flatMap( ( { raw, writer } ) => {
		const pattern = raw.blockName === 'core/block' && patterns.get( raw.attrs?.ref );
		const blocks = pattern ? pattern.instances.map( ( it ) => it.raw ) : [];
		return overriddenBlocks( raw, blocks ).map( ( block ) => ( { raw: block, writer } ) );
	} );
	return [ ...post.instances, ...overridden ];
}

function count( finding: Finding, instance: Instance, post: Post, check: Check ): Verdict {
	const { raw, writer } = instance;
	const { id, place } = post;
	const { loaded, current } = check;
	const baseline = ( instance.baseline ??= baselineOf( instance, post, check ) );
	const { reading, last } = baseline;
	const verdict = judgeIfChanged( instance, baseline, current );
	const { kind, losses, isOutdated, missedByPhp } = verdict;

	if ( ! isReadable( verdict ) && kind === reading.kind ) {
		// A fault in a file that has just been edited has a report of its own.
		if ( kind === 'invalid' && ! post.isEdited ) {
			const { earlier } = finding;
			if ( ! earlier.count++ ) {
				earlier.diff = inFormat( current, () => explainInvalid( raw ) );
			}
			earlier.places.add( place );
			earlier.isNews ||= ! last;
		}
		finding.hasChanged ||= ( last ?? kind ) !== kind;
		return verdict;
	}
	finding.hasChanged ||= signatureOf( verdict ) !== ( last ?? reading.kind );
	if ( raw.overrides && ! losses.length ) {
		return verdict;
	}
	finding.counts[ kind ]++;
	if ( kind !== 'valid' && kind !== 'migrated' ) {
		finding.places.add( place );
	}
	if ( kind === 'lost' ) {
		finding.harmed.add( id );
	} else if ( kind === 'invalid' || isOutdated ) {
		finding.outdated.set( id, place );
	}
	for ( const loss of losses ) {
		const key = `${ loss.what } ${ loss.attribute }`;
		finding.losses.set( key, finding.losses.get( key ) ?? loss );
	}
	if ( isOutdated ) {
		finding.oldForm.add( place );
		// If the earlier code migrated the block too, its PHP has had to cope with the stored form.
		const isKnown = ( key: string ) => reading.kind === 'migrated' && reading.values?.[ key ];
		missedByPhp
			.filter( ( key ) => ! isKnown( key ) )
			.forEach( ( key ) => finding.missedByPhp.add( key ) );
	}
	if ( kind === 'invalid' && ! finding.diff.length ) {
		finding.diff = inFormat( current, () => explainInvalid( raw ) );
		const isInvalidIn = ( format: BlockFormat ) =>
			inFormat( format, () => judge( raw ) ).kind === 'invalid';
		const old = writer ?? loaded;
		finding.isDueToFilter =
			! isInvalidIn( old ) && isInvalidIn( { ...old, filters: current.filters } );
	}
	return verdict;
}

async function recallBaselines( post: Post ): Promise< Baselines > {
	const baselines = ( await recall< Baselines >( post.key ) ) ?? new Map();
	baselines.forEach( ( baseline ) => inherited.add( baseline ) );
	return baselines;
}

/** After a reload the earlier types are gone, and only the name can tell which block is the new one. */
function successorOf( name: string, { loaded, current }: Check ): string | undefined {
	const gone = loaded.types[ name ];
	const added = ownBlockNames()
		.filter( ( it ) => ! gone || ! loaded.types[ it ] )
		.flatMap( ( it ) => current.types[ it ] ?? [] );
	return findSuccessor( gone ?? { name }, added );
}

/** @return A finding for each name, or nothing if the check was overtaken. */
export async function findInPosts( posts: Post[], check: Check ): Promise< Finding[] | undefined > {
	const { names, current } = check;
	const findings = new Map( [ ...names ].map( ( name ) => [ name, createFinding( name ) ] ) );
	const patterns = new Map(
		posts.filter( ( it ) => it.type === 'wp_block' ).map( ( it ) => [ it.id, it ] )
	);
	const judged: Array< [ Post, Map< Baseline, string > ] > = [];

	for ( const post of names.size ? posts : [] ) {
		const verdicts = new Map< Baseline, string >();
		for ( const instance of instancesOf( post, patterns ) ) {
			const finding = findings.get( instance.raw.blockName! );
			if ( ! finding ) {
				continue;
			}
			post.baselines ??= await recallBaselines( post );
			await pace();
			if ( check.isOvertaken() ) {
				return undefined;
			}
			const verdict = count( finding, instance, post, check );
			const baseline = instance.baseline!;
			verdicts.set( baseline, signatureOf( verdict ) );
			// From now on, a block that no earlier code could read has something to lose.
			if ( isReadable( verdict ) && ! isReadable( baseline.reading ) ) {
				baseline.last ??= baseline.reading.kind;
				baseline.reading = inFormat( current, () => read( instance.raw ) );
			}
		}
		judged.push( [ post, verdicts ] );
	}
	for ( const [ post, verdicts ] of judged ) {
		post.baselines?.forEach( ( baseline, key, all ) => {
			const last = verdicts.get( baseline );
			if ( last && last !== baseline.last ) {
				baseline.last = last;
				unsaved.add( post );
			} else if ( ! last && names.has( baseline.name ) ) {
				// The post no longer has this block.
				all.delete( key );
				unsaved.add( post );
			}
		} );
	}
	for ( const finding of findings.values() ) {
		if ( finding.counts.unregistered ) {
			finding.successor = successorOf( finding.name, check );
		}
	}
	return [ ...findings.values() ];
}

/** Writes a few posts at a time, and stops early if a newer check is waiting. */
export async function storeBaselines( isOvertaken: () => boolean ): Promise< void > {
	for ( const post of unsaved ) {
		await pace();
		if ( isOvertaken() ) {
			return;
		}
		unsaved.delete( post );
		void remember( post.key, post.baselines! );
	}
}
