/** The post or template that the editor has open, and the notices above it. */
import type { Fields } from '../../shared/values';
import { wp, type Block } from '.';
import { serializeForSaving } from './internals';

interface Data {
	select( store: 'core/editor' ):
		| {
				getCurrentPostType(): string;
				getRenderingMode(): string;
				getPostEdits(): Fields;
		  }
		| undefined;
	select( store: 'core/block-editor' ): {
		getBlocks( rootClientId: string ): Block[];
		getBlocksByName( name: string ): string[];
		getBlockParentsByBlockName( clientId: string, name: string ): string[];
	};
	dispatch( store: 'core/editor' ): {
		editPost( edits: Fields, options: Fields ): void;
		savePost(): void;
	};
	dispatch( store: 'core/notices' ): {
		createNotice( status: string, content: string, options: Fields ): void;
	};
}

const data = () => wp().data as unknown as Data;

/** The editor may show the post's blocks inside its template, or a menu's inside a Navigation block. */
export function findPostBlocks(): Block[] | undefined {
	const [ editor, blocks ] = [
		data().select( 'core/editor' ),
		data().select( 'core/block-editor' ),
	];
	const holder =
		editor?.getCurrentPostType() === 'wp_navigation'
			? 'core/navigation'
			: editor?.getRenderingMode() !== 'post-only' && 'core/post-content';
	const root = holder
		? blocks
				.getBlocksByName( holder )
				.find( ( id ) => ! blocks.getBlockParentsByBlockName( id, 'core/query' ).length )
		: '';
	return root === undefined ? undefined : blocks.getBlocks( root );
}

/** Saves what the newest `save` functions write. For a clean post, WordPress would send the old markup. */
export function saveOpenPost(): void {
	const { editPost, savePost } = data().dispatch( 'core/editor' );
	const blocks = findPostBlocks();
	if ( blocks && ! ( 'content' in data().select( 'core/editor' )!.getPostEdits() ) ) {
		// WordPress caches markup by the identity of the list of blocks, so it gets a copy.
		const content = ( post: { blocks: Block[] } ) => serializeForSaving( [ ...post.blocks ] );
		editPost( { blocks, content }, { undoIgnore: true } );
	}
	savePost();
}

/** A notice takes only plain text, unless it has this option. WordPress's own use it for links. */
export function createRichNotice( status: string, content: Element, options: Fields ): void {
	data()
		.dispatch( 'core/notices' )
		.createNotice( status, content.outerHTML, { ...options, __unstableHTML: true } );
}
