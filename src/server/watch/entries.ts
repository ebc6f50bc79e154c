// Reads one entry of a folder, and decides whether it is watched and whether a link is followed.
import fs from 'node:fs';
import { isInside } from '../../shared/paths';
import { attempt, type Folder } from './folder';
import { isIgnoredFile, isIgnoredFolder } from './ignored';

export class EntryReader {
	/** The folder and the name of each link, and of each watched path. */
	readonly links = new Map< string, [ Folder, string ] >();
	/** The real path of each watched path and of each link that is followed. */
	private readonly realPaths = new Map< string, string >();

	/** @param top Its entries are the watched `paths`. */
	constructor(
		private readonly top: Folder,
		paths: readonly string[]
	) {
		for ( const each of paths ) {
			this.realPaths.set( each, attempt( () => fs.realpathSync( each ) ) ?? each );
		}
	}

	/** A folder has gone, so another link may lead to where it led. */
	release( folder: string ): void {
		this.realPaths.delete( folder );
	}

	/**
	 * @param isListed Whether the folder has an entry of this very spelling.
	 * @return Nothing for an entry that is missing, ignored, or watched by another path.
	 */
	read( folder: Folder, name: string, isListed: boolean ): fs.Stats | undefined {
		const file = folder.pathOf( name );
		const isGiven = folder === this.top;
		let stats = isListed ? attempt( () => fs.lstatSync( file ) ) : undefined;
		const isLink = isGiven || stats?.isSymbolicLink();
		if ( isLink ) {
			this.links.set( file, [ folder, name ] );
			stats = attempt( () => fs.statSync( file ) );
		} else if ( ! this.top.entries.has( file ) ) {
			this.links.delete( file );
		}
		if ( ! stats?.isDirectory() ) {
			return stats?.isFile() && ( isGiven || ! isIgnoredFile( name ) ) ? stats : undefined;
		}
		const isLeftOut =
			isIgnoredFolder( folder.path, name ) ||
			this.top.entries.has( file ) ||
			( isLink && ! isGiven && ! this.mayFollow( file ) );
		return isGiven || ! isLeftOut ? stats : undefined;
	}

	/** A link into a watched tree adds nothing, and one to a folder above it would lead in a circle. */
	private mayFollow( link: string ): boolean {
		const real = attempt( () => fs.realpathSync( link ) );
		const overlaps = ( [ other, otherReal ]: [ string, string ] ) =>
			other !== link && ( isInside( otherReal, real! ) || isInside( real!, otherReal ) );
		if ( ! real || [ ...this.realPaths ].some( overlaps ) ) {
			return false;
		}
		this.realPaths.set( link, real );
		return true;
	}
}
