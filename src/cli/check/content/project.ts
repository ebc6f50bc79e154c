// The project's own patterns, templates and parts. People's posts hold copies of them.
import type { Post } from '../../../../runtime/content/check/protocol';
import { markupIn } from './files';

/** One version of the project, which is active on a running site. */
export interface RunningProject {
	/** Its scratch copy. */
	folder: string;
	/** The same folder, as PHP sees it. */
	folderInPhp: string;
	/** Runs a function's body as the administrator, and gives what it returns. */
	php( code: string ): Promise< unknown >;
}

export const FOLDERS = [
	'templates',
	'parts',
	'patterns',
	'block-templates',
	'block-template-parts',
];

/** A pattern's file is PHP, so only WordPress can say what is in it. */
const registered = ( folder: string ) => `
	$theme  = wp_get_theme();
	$is_own = realpath( $theme->get_stylesheet_directory() ) === realpath( hex2bin( '${ Buffer.from( folder ).toString( 'hex' ) }' ) );
	$files  = array_flip( wp_list_pluck( $theme->get_block_patterns(), 'slug' ) );
	$posts  = array();
	foreach ( WP_Block_Patterns_Registry::get_instance()->get_all_registered() as $pattern ) {
		$file = $files[ $pattern['name'] ] ?? null;
		if ( $file ? $is_own : ! str_starts_with( $pattern['name'], 'core/' ) ) {
			$posts[] = array( $file ? "patterns/$file" : "pattern {$pattern['name']}", $pattern['content'] );
		}
	}
	// Plugins can register templates since WordPress 6.7.
	if ( class_exists( 'WP_Block_Templates_Registry' ) ) {
		foreach ( WP_Block_Templates_Registry::get_instance()->get_all_registered() as $name => $template ) {
			$posts[] = array( "template $name", $template->content );
		}
	}
	return $posts;`;

export async function* readProject( project: RunningProject ): AsyncIterable< Post > {
	const files = FOLDERS.flatMap( ( name ) => markupIn( project.folder, name ) );
	yield* files;
	const posts = ( await project.php( registered( project.folderInPhp ) ) ) as string[][];
	for ( const [ place, content ] of posts ) {
		// A plugin often registers what one of those files holds.
		if ( content && ! files.some( ( it ) => it.content === content ) ) {
			yield { place, content };
		}
	}
}
