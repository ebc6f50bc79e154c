// Tells the files that a bundler looks after from those that WordPress and its pages read in place.
import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../../project';
import { isBlockJson } from '../../shared/block-json';
import { isHotScript } from '../../shared/hot-script';
import { isInside } from '../../shared/paths';

/** What the page server has to know of a bundler. */
export interface Bundler {
	/** The absolute paths of the files that it copies. It reports those itself, once the copy is there. */
	copied?: ReadonlySet< string >;
	/** Whether a script or stylesheet is part of its build. It is asked only between builds. */
	compiles( file: string ): boolean;
}

/** The files that wp-scripts' tools put beside a build. */
const BY_PRODUCT = /(\.asset\.(php|json)|\.map)$/;

/** Whether a file lies in the build of another of the project's dev servers, which reports it. */
function isInOtherBuild( file: string, project: Project, isOwn: ( file: string ) => boolean ) {
	const { root } = project;
	for ( let folder = path.dirname( file ); folder !== root; folder = path.dirname( folder ) ) {
		if ( ! isInside( root, folder ) ) {
			return false;
		}
		const runtimes = namesIn( folder )
			.filter( ( name ) => name.startsWith( 'block-refresh' ) )
			.map( ( name ) => path.join( folder, name, 'runtime.js' ) )
			.filter( ( runtime ) => ! isOwn( runtime ) && fs.existsSync( runtime ) );
		if ( runtimes.some( ( it ) => fs.existsSync( path.join( it, '..', 'server.json' ) ) ) ) {
			return true;
		}
	}
	return false;
}

function namesIn( folder: string ): string[] {
	try {
		return fs.readdirSync( folder );
	} catch {
		// The folder has gone with the file.
		return [];
	}
}

/** Returns a function that says why pages are not told of a file, if they are not. */
export function ownershipOf(
	project: Project,
	bundler: Bundler | undefined,
	isOwn: ( file: string ) => boolean
) {
	const outputs = project.builds
		.filter(
			( { outputFolder, context } ) => ! [ project.root, context ].includes( outputFolder )
		)
		.map( ( { outputFolder } ) => outputFolder );
	// A checkout changes many files of one folder.
	const isOthersByFolder = new Map< string, boolean >();

	function isOthers( file: string ): boolean {
		const folder = path.dirname( file );
		if ( ! isOthersByFolder.has( folder ) ) {
			isOthersByFolder.set( folder, isInOtherBuild( file, project, isOwn ) );
			setImmediate( () => isOthersByFolder.delete( folder ) );
		}
		return isOthersByFolder.get( folder )!;
	}

	return ( file: string ): string | undefined => {
		if ( project.ignoredPaths.some( ( it ) => isInside( it, file ) ) ) {
			return 'is on the ignore list';
		}
		const isInOutput = outputs.some( ( folder ) => isInside( folder, file ) );
		const isLeftover = () => ! file.endsWith( '.php' ) && ! fs.existsSync( file );
		if ( isOwn( file ) || ( isInOutput && ( BY_PRODUCT.test( file ) || isLeftover() ) ) ) {
			return 'is part of the build';
		}
		const isCopiedBlock = isBlockJson( file ) && isInside( project.sourceFolder, file );
		if ( bundler?.copied && ( bundler.copied.has( file ) || isCopiedBlock ) ) {
			return 'is left to the bundler, which copies it';
		}
		const isManifest = project.builds.some(
			( { manifestFolder: folder } ) => folder && file === path.join( folder, 'assets.json' )
		);
		if ( isManifest ) {
			return 'is left to the bundler, which reads it';
		}
		// A dev server changes some of its scripts as it stops, which is no save.
		return isOthers( file ) || isHotScript( file )
			? "is part of another dev server's build"
			: undefined;
	};
}
