import { readFolder } from '../../support/folders.mjs';

/** Source maps, and the folder of the shared runtime and the updates. */
const ONLY_WHEN_HOT = /\.map$|(^|\/)block-refresh[^/]*\//;

/** A block with no script of its own on a screen gets ours there, so that the page can follow. */
function withoutOurScript( metadata ) {
	const own = Object.entries( metadata ).flatMap( ( [ key, value ] ) => {
		const isOurs = ( it ) => /^file:.*block-refresh/.test( it );
		const rest =
			Array.isArray( value ) && value.some( isOurs )
				? value.filter( ( it ) => ! isOurs( it ) )
				: [ value ];
		return rest.length && ! isOurs( rest[ 0 ] )
			? [ [ key, rest.length > 1 ? rest : rest[ 0 ] ] ]
			: [];
	} );
	return Object.fromEntries( own );
}

function describeFile( file, text ) {
	if ( file.endsWith( '.asset.php' ) ) {
		return text.replace( /'version' => '\w+'/, '' );
	}
	if ( file.endsWith( 'block.json' ) ) {
		return withoutOurScript( JSON.parse( text ) );
	}
	return /\.(m?js|css)$/.test( file ) ? 'compiled' : text;
}

/** What WordPress relies on in a build: each file's name, and the content of those not compiled. */
export const describeBuild = ( files ) =>
	Object.fromEntries(
		Object.entries( files )
			.filter( ( [ file ] ) => ! ONLY_WHEN_HOT.test( file ) )
			.map( ( [ file, text ] ) => [ file, describeFile( file, text ) ] )
	);

/** Runs the project's `build` script into an empty folder, and returns the files. */
export async function buildAnew( project, folder = 'build' ) {
	project.write( { [ folder ]: null } );
	await project.run( [ 'npm', 'run', 'build' ] );
	const files = readFolder( project.path( folder ) );
	project.write( { [ folder ]: null } );
	return files;
}
