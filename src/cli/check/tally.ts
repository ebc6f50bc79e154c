// Adds up what the pages say of each batch of posts.
import type { Harm, Judgement, Post } from '../../../runtime/content/check/protocol';
import type { Finding, Result } from './result';

type Found = Omit< Finding, 'places' > & { places: Set< string > };

export class Tally {
	private findings = new Map< string, Found >();
	private outdated = new Map< string, { places: Set< string >; missed: Set< string > } >();
	private counts: Result[ 'counts' ] = {};
	private notes: string[] = [];

	addHarms( harms: Harm[], posts: Post[], areSamples: boolean ): void {
		for ( const { block, kind, attribute, message, post, input, difference = [] } of harms ) {
			const key = JSON.stringify( [ block, kind, attribute ] );
			const found = this.findings.get( key ) ?? {
				...{ block, kind, attribute, message },
				...{ input: '', difference, samples: 0, places: new Set() },
			};
			this.findings.set( key, found );
			if ( input && ( ! found.input || input.length < found.input.length ) ) {
				Object.assign( found, { message, input, difference } );
			}
			if ( areSamples ) {
				found.samples++;
			} else {
				found.places.add( posts[ post ].place );
			}
		}
	}

	add( judgement: Judgement, posts: Post[], areSamples: boolean ): void {
		this.addHarms( judgement.harms, posts, areSamples );
		for ( const [ block, counts ] of Object.entries( judgement.counts ) ) {
			const sum = ( this.counts[ block ] ??= { valid: 0, migrated: 0, alreadyInvalid: 0 } );
			sum.valid += counts.valid;
			sum.migrated += counts.migrated;
			sum.alreadyInvalid += counts.alreadyInvalid;
		}
		// A sample of a deprecation that both versions have says nothing about the change.
		const outdated = judgement.outdated.filter( ( it ) => it.isNew || ! areSamples );
		for ( const { block, post, missed } of outdated ) {
			const entry = this.outdated.get( block ) ?? { places: new Set(), missed: new Set() };
			this.outdated.set( block, entry );
			missed.forEach( ( name ) => entry.missed.add( name ) );
			if ( ! areSamples ) {
				entry.places.add( posts[ post ].place );
			}
		}
		for ( const { post, reason } of judgement.skipped ) {
			this.notes.push( `${ posts[ post ].place } ${ reason }.` );
		}
	}

	sum(): Pick< Result, 'findings' | 'outdated' | 'counts' | 'notes' > {
		const { counts, notes } = this;
		return {
			findings: [ ...this.findings.values() ]
				.map( ( it ) => ( { ...it, places: [ ...it.places ] } ) )
				.sort( ( a, b ) => a.block.localeCompare( b.block, 'en' ) ),
			outdated: [ ...this.outdated ].map( ( [ block, { places, missed } ] ) => ( {
				block,
				places: [ ...places ],
				missed: [ ...missed ],
			} ) ),
			counts,
			notes,
		};
	}
}
