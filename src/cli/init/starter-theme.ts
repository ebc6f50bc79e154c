const list = ( items: string[] ) =>
	items.length ? `[\n\t\t\t${ items.join( ',\n\t\t\t' ) }\n\t\t]` : '[]';

export const assetsJson = (
	slug: string,
	screen: string[],
	editor: string[],
	both: string[] = []
) => `{
	"$schema": "./node_modules/wp-block-refresh/assets.schema.json",
	"config": { "handlePrefix": "${ slug }" },
	"assets": {
		"wp_enqueue_scripts": ${ list( screen ) },
		"enqueue_block_editor_assets": ${ list( editor ) },
		"enqueue_block_assets": ${ list( both ) }
	}
}
`;

/** The files of a small block theme, by path. */
export const starterTheme = ( name: string, slug: string ) => ( {
	'.gitignore': 'node_modules/\nbuild/\n',

	'style.css': `/*
Theme Name: ${ name.replace( /\s+/g, ' ' ) }
Version: 0.1.0
Requires at least: 6.6
Text Domain: ${ slug }
*/
`,

	'theme.json': `{
	"version": 3,
	"settings": {
		"layout": { "contentSize": "42rem", "wideSize": "64rem" }
	}
}
`,

	'templates/index.html': `<!-- wp:group {"tagName":"main","layout":{"type":"constrained"}} -->
<main class="wp-block-group">
	<!-- wp:site-title /-->
	<!-- wp:query {"query":{"inherit":true}} -->
	<div class="wp-block-query">
		<!-- wp:post-template -->
		<!-- wp:post-title {"isLink":true} /-->
		<!-- wp:post-content /-->
		<!-- /wp:post-template -->
	</div>
	<!-- /wp:query -->
</main>
<!-- /wp:group -->
`,

	'assets.json': assetsJson(
		slug,
		[ '{ "handle": "screen", "path": "/js/screen", "ext": "js" }' ],
		[ '{ "handle": "editor", "path": "/js/editor", "ext": "js" }' ],
		[ '{ "handle": "theme", "path": "/css/theme", "ext": "css" }' ]
	),

	'src/js/screen.js': `// Runs on the front end.
document.documentElement.classList.add( 'has-js' );
`,

	'src/js/editor.js': `// Runs in the block editor. Change the label while a paragraph is selected.
import { registerBlockStyle } from '@wordpress/blocks';
import { __ } from '@wordpress/i18n';

registerBlockStyle( 'core/paragraph', {
	name: 'callout',
	label: __( 'Callout', '${ slug }' ),
} );
`,

	'src/css/theme.scss': `// Styles the front end and the editor's canvas.
$accent: #3858e9;

.wp-block-site-title a {
	color: $accent;
}

.is-style-callout {
	padding: 1em;
	border-left: 4px solid $accent;
}
`,
} );
