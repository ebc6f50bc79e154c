// How a theme's functions.php loads build/enqueue.php, and what the site shows while that is not built.
import { phpString, renderStandIn } from '../../project/assets';
import { appendStatement, findStatement } from './edit/php-file';
import { insert, lineEndOf } from '../edit/source';
import type { Project } from './project';
import { packageManagerOf } from './report';

const ENQUEUE_FILE = 'build/enqueue.php';
const REQUIRE_LINE = `require __DIR__ . '/${ ENQUEUE_FILE }';`;

const NOT_BUILT =
	'The scripts and styles in assets.json have not been built yet. Start the dev server, or run the build.';

/** What the line loads between `init` and the first build. */
export const STAND_IN = renderStandIn( NOT_BUILT );

/** Git ignores the build folder, so a fresh clone has only functions.php to say what is missing. */
function guardFor( command: string ): [ before: string, after: string ] {
	const advice = phpString( ` has not been built yet. In its folder, run: ${ command }` );
	return [
		`if ( is_file( __DIR__ . '/${ ENQUEUE_FILE }' ) ) {\n\t`,
		`
} else {
	array_map(
		static function ( $hook ) {
			add_action(
				$hook,
				static function () {
					if ( current_user_can( 'switch_themes' ) ) {
						wp_admin_notice( esc_html( basename( __DIR__ ) . ${ advice } ), array( 'type' => 'error' ) );
					}
				}
			);
		},
		array( 'admin_notices', 'wp_body_open' )
	);
}`,
	];
}

/** Adds the line, or puts the guard around the bare line that earlier versions added. */
export function requireEnqueuePhp( project: Project, buildScript = 'build' ): void {
	const manager = packageManagerOf( project );
	const guard = guardFor( `${ manager } install && ${ manager } run ${ buildScript }` );
	const change = `loads ${ ENQUEUE_FILE }, and tells administrators what to run while that is missing`;

	project.editPhp(
		'functions.php',
		change,
		guard.join( REQUIRE_LINE ),
		ENQUEUE_FILE,
		( text, lines ) => {
			const start = findStatement( text, REQUIRE_LINE );
			if ( start === undefined ) {
				return appendStatement( text, lines, ENQUEUE_FILE );
			}
			const [ before, after ] = lines.split( REQUIRE_LINE );
			const withLineEnds = ( code: string ) => code.replaceAll( '\n', lineEndOf( text ) );
			const closed = insert( text, start + REQUIRE_LINE.length, withLineEnds( after ) );
			return insert( closed, start, withLineEnds( before ) );
		}
	);
}
