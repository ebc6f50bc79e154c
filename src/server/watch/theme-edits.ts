// Says which values a save of `theme.json` has changed, so that pages can tell if the database overrides them.
import path from 'node:path';
import type { Change } from '../../../runtime/shared/protocol';
import type { Project } from '../../project';
import { differingPaths, type Styles } from '../../shared/style-values';
import { readIfPresent } from '../disk';

function read( file: string ): Styles | undefined {
	try {
		return Object( JSON.parse( String( readIfPresent( file ) ?? '{}' ) ) );
	} catch {
		// That is reported as a problem.
		return undefined;
	}
}

export class ThemeEdits {
	/** The last version of each that could be parsed. */
	private readonly versions;

	constructor( { themes, root }: Project ) {
		const files = [ ...themes, root ].map( ( folder ) => path.join( folder, 'theme.json' ) );
		this.versions = new Map( files.map( ( file ) => [ file, read( file ) ] ) );
	}

	addTo( change: Change, file: string ): Change {
		const [ before, after ] = [
			this.versions.get( file ),
			this.versions.has( file ) && read( file ),
		];
		if ( change.type !== 'server' || ! after ) {
			return change;
		}
		this.versions.set( file, after );
		return { ...change, edited: before && differingPaths( before, after ) };
	}
}
