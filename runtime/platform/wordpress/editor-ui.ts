/** Takes the post editor's page over, so that `check` can render blocks with the editor's own stores. */
import type { Fields } from '../../shared/values';
import { wp, type AnyFunction, type Block } from '.';
import { dataStores, type StoreInstance } from './internals';

export interface Root {
	render( element: unknown ): void;
	unmount(): void;
}

interface Globals {
	/** Resolves when the core blocks are registered, which is before the editor renders. */
	_wpLoadBlockEditor?: Promise< Root >;
	wp: {
		element: {
			Component: new ( props: Fields ) => { props: Fields; setState( state: Fields ): void };
			createElement( type: unknown, props?: Fields | null, ...children: unknown[] ): unknown;
			createRoot( container: Element ): Root;
			flushSync( run: () => void ): void;
		};
		components: Fields;
		blockEditor: Record< string, AnyFunction & { Slot?: unknown } >;
		data: { dispatch( store: string ): Record< string, AnyFunction > };
	};
}

const globals = () => globalThis as unknown as Globals;

export const react = () => globals().wp.element;

export const whenEditorStarts = (): Promise< unknown > | undefined => globals()._wpLoadBlockEditor;

export const hasEditorRendered = (): boolean => !! document.querySelector( '#editor > *' );

/** The editor's stores keep its post and its settings. */
export async function removeEditorUi(): Promise< void > {
	const editor = wp().data!.select( 'core/editor' )!;
	const post = [ editor.getCurrentPostType(), editor.getCurrentPostId() ];
	( await globals()._wpLoadBlockEditor! ).unmount();
	globals()
		.wp.data.dispatch( 'core/editor' )
		.setEditedPost( ...post );
}

/** @return A function that makes each store forget the selectors that it has tried to resolve since. */
export function rememberResolutions(): () => void {
	const stateOf = ( it: StoreInstance ) => it.store?.__unstableOriginalGetState?.();
	const stores = Object.values( dataStores()! ).filter( ( it ) => stateOf( it )?.metadata );
	const records = stores.map( ( it ) => stateOf( it )!.metadata );
	return () => stores.forEach( ( it, index ) => ( stateOf( it )!.metadata = records[ index ] ) );
}

export function putInEditor( blocks: Block[] ): void {
	globals().wp.data.dispatch( 'core/block-editor' ).resetBlocks( blocks );
}

/** The editor's blocks, and the toolbar and the settings that the selected one fills. */
export function blocksAndControls(): unknown {
	const { blockEditor, components } = globals().wp;
	const { BlockContextProvider, BlockControls, BlockList, InspectorControls } = blockEditor;
	const { createElement } = react();
	const editor = wp().data!.select( 'core/editor' )!;
	const slots = ( { Slot }: { Slot?: unknown }, groups: string[] ) =>
		groups.map( ( group ) => createElement( Slot, { group } ) );
	return createElement(
		components.SlotFillProvider,
		null,
		createElement(
			BlockContextProvider,
			{ value: { postId: editor.getCurrentPostId(), postType: editor.getCurrentPostType() } },
			createElement( BlockList ),
			...slots( BlockControls, [ 'default', 'block', 'other' ] ),
			...slots( InspectorControls, [ 'default', 'styles', 'advanced' ] )
		)
	);
}
