/** Judges every stored block of some types, and counts the verdicts for each type. */
import { usesSameCode, type BlockFormat } from '../editor/block-format';
import type { Finding } from '../notices/site-check';
import type { Instance, Post } from './content';
import { pace } from './pace';
import { explainInvalid, judge, type Verdict } from './verdict';

export interface Check {
	names: Set< string >;
	loaded: BlockFormat;
	current: BlockFormat;
	/** A newer check has been asked for, so this one's results would be out of date. */
	isOvertaken(): boolean;
}

const createFinding = ( name: string ): Finding => ( {
	name,
	counts: { valid: 0, migrated: 0, invalid: 0, missing: 0, alreadyInvalid: 0 },
	places: new Set(),
	outdated: new Map(),
	diff: [],
	hasChanged: false,
} );

/** Most saves change only `edit`. This spares them from parsing the site. */
function judgeIfChanged( instance: Instance, format: BlockFormat ): Verdict {
	const { raw, judged } = instance;
	const isKnown = judged && usesSameCode( raw.blockName!, judged.format, format );
	instance.judged = { verdict: isKnown ? judged.verdict : judge( raw, format ), format };
	return instance.judged.verdict;
}

/** @return A finding for each name, or nothing if the check was overtaken. */
export async function findInPosts(
	posts: Post[],
	{ names, loaded, current, isOvertaken }: Check
): Promise< Finding[] | undefined > {
	const findings = new Map( [ ...names ].map( ( name ) => [ name, createFinding( name ) ] ) );
	const verdicts: Array< [ Instance, Verdict ] > = [];

	function count( finding: Finding, instance: Instance, { id, place }: Post ): void {
		const { raw, isNew } = instance;
		const atLoad = ( instance.atLoad ??= isNew ? 'valid' : judge( raw, loaded ) );
		const verdict = judgeIfChanged( instance, current );
		verdicts.push( [ instance, verdict ] );
		finding.hasChanged ||= verdict !== ( instance.last ?? atLoad );

		const isReadable = verdict === 'valid' || verdict === 'migrated';
		if ( ! isReadable && verdict === atLoad ) {
			finding.counts.alreadyInvalid += Number( verdict === 'invalid' );
			return;
		}
		finding.counts[ verdict ]++;
		if ( ! isReadable ) {
			finding.places.add( place );
		}
		if ( verdict === 'invalid' || verdict === 'migrated' ) {
			finding.outdated.set( id, place );
		}
		if ( verdict === 'invalid' && ! finding.diff.length ) {
			finding.diff = explainInvalid( raw, current );
			const withNewFilters = { ...loaded, filters: current.filters };
			finding.isDueToFilter = ! isNew && judge( raw, withNewFilters ) === 'invalid';
		}
	}

	for ( const post of posts ) {
		for ( const instance of post.instances ) {
			const finding = findings.get( instance.raw.blockName! );
			if ( finding ) {
				await pace();
				if ( isOvertaken() ) {
					return undefined;
				}
				count( finding, instance, post );
			}
		}
	}
	verdicts.forEach( ( [ instance, verdict ] ) => ( instance.last = verdict ) );
	return [ ...findings.values() ];
}
