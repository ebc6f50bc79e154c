import type { BuiltAssets, Manifest } from './types';

// A hook that we do not know, such as a theme's own, may well run on either kind of page.
const HOOKS_THAT_SKIP = {
	editor: /^(wp_enqueue_scripts|wp_head|wp_footer|template_redirect|login_.*)$/,
	'front-end': /^(admin_.*|enqueue_block_editor_assets)$/,
};

/** Text that changes when such a page would get other scripts or styles, and so has to reload. */
export function describeAssetsOf(
	page: keyof typeof HOOKS_THAT_SKIP,
	manifest: Manifest,
	{ entries }: BuiltAssets
): string {
	const uses = manifest.uses
		.filter( ( { hook } ) => ! HOOKS_THAT_SKIP[ page ].test( hook ) )
		.map( ( use ) => [
			use,
			entries.get( use.asset.entry.name )?.styles.map( ( { file } ) => file ),
		] );
	return JSON.stringify( [ uses, page === 'front-end' && manifest.stylesheet?.name ] );
}
