/**
 * The parts of WordPress's globals that the runtime uses. It imports no `@wordpress/*` package,
 * which would add to the dependencies of every script. Each may be missing from the page.
 */
import type { Fields } from '../../shared/values';

export type AnyFunction = ( ...args: unknown[] ) => unknown;
export type EntityId = [ kind: string, name: string, id: string | number | undefined ];

export interface AttributeSchema extends Fields {
	type?: string | string[];
	enum?: unknown[];
	default?: unknown;
	source?: string;
}

export interface BlockType extends Fields {
	name: string;
	edit?: unknown;
	save?: AnyFunction;
	attributes?: Record< string, AttributeSchema >;
	deprecated?: Array< Partial< BlockType > >;
}

export interface Block {
	clientId: string;
	name: string;
	attributes: Fields;
	innerBlocks: Block[];
	isValid?: boolean;
	originalContent?: string;
	innerContent?: unknown;
}

export interface RawBlock {
	blockName: string | null;
	attrs: Fields | null;
	innerHTML: string;
	/** The parts of `innerHTML`, with null in the place of each inner block. */
	innerContent: Array< string | null >;
	innerBlocks: RawBlock[];
}

export interface Plugin extends Fields {
	name: string;
	render: unknown;
	scope?: string;
}

export interface SelectionPoint {
	clientId?: string;
	attributeKey?: string;
	offset?: number;
}

interface Selectors {
	core: {
		getEntityRecordNonTransientEdits( ...entity: EntityId ): Fields;
		getEditedEntityRecord( ...entity: EntityId ): Fields;
		getRawEntityRecord( ...entity: EntityId ): Fields | undefined;
		isSavingEntityRecord( ...entity: EntityId ): boolean;
	};
	'core/editor': {
		getCurrentPostId(): string | number | undefined;
		getCurrentPost(): { content?: unknown };
		getCurrentPostType(): string | undefined;
		isEditedPostNew(): boolean;
		isEditedPostDirty(): boolean;
		hasNonPostEntityChanges(): boolean;
		isSavingPost(): boolean;
		isAutosavingPost(): boolean;
		isPreviewingPost(): boolean;
		isListViewOpened(): boolean;
		getEditorSettings(): Fields;
	};
	'core/edit-site': { getSettings(): Fields };
	'core/edit-post': { isSavingMetaBoxes(): boolean };
	'core/interface': { getActiveComplementaryArea( scope: string ): string | null | undefined };
	'core/block-editor': {
		getSelectionStart(): SelectionPoint;
		getBlockParents( clientId: string ): string[];
		getBlockIndex( clientId: string ): number;
		getBlockOrder( clientId: string ): string[];
		getBlocksByName( name: string ): string[];
		getBlockAttributes( clientId: string ): Fields;
		areInnerBlocksControlled( clientId: string ): boolean;
	};
	'core/notices': { getNotices(): Array< { id: string } > };
}

interface Actions {
	core: { editEntityRecord( ...args: [ ...EntityId, edits: Fields, options?: Fields ] ): void };
	'core/blocks': { reapplyBlockTypeFilters(): void };
	'core/block-editor': {
		selectBlock( clientId: string ): void;
		selectionChange( clientId: string, attributeKey: string, start: number, end: number ): void;
		clearSelectedBlock(): void;
		replaceInnerBlocks( clientId: string, blocks: Block[], updateSelection: boolean ): void;
	};
	'core/editor': {
		lockPostAutosaving( name: string ): void;
		unlockPostAutosaving( name: string ): void;
		setIsListViewOpened( isOpen: boolean ): void;
		updateEditorSettings( changes: Fields ): void;
	};
	'core/edit-site': { updateSettings( changes: Fields ): void };
	'core/interface': {
		enableComplementaryArea( scope: string, area: string ): void;
		disableComplementaryArea( scope: string ): void;
	};
	'core/notices': {
		createInfoNotice( text: string, options: Fields ): void;
		createWarningNotice( text: string, options: Fields ): void;
		createErrorNotice( text: string, options: Fields ): void;
		removeNotice( id: string ): void;
	};
}

interface WordPress {
	data?: {
		select< Name extends keyof Selectors >( name: Name ): Selectors[ Name ] | undefined;
		dispatch< Name extends keyof Actions >( name: Name ): Actions[ Name ] | undefined;
		resolveSelect( name: 'core' ): {
			getEntityRecord( ...entity: EntityId ): Promise< unknown >;
		};
		subscribe( listener: () => void, store: string ): () => void;
		use( plugin: ( registry: unknown ) => object ): void;
	};
	hooks?: {
		doAction( name: string, ...args: unknown[] ): void;
		didAction( name: string ): number;
		addAction( name: string, namespace: string, callback: unknown ): void;
		addFilter( name: string, namespace: string, callback: unknown, priority: number ): void;
	};
	i18n?: { __( text: string ): string };
	element?: { renderToString( element: unknown ): string };
	blocks?: {
		getBlockType( name: string ): BlockType | undefined;
		getBlockTypes(): BlockType[];
		getBlockDefaultClassName( name: string ): string;
		getFreeformContentHandlerName(): string | undefined;
		createBlock( name: string, attributes?: Fields, innerBlocks?: Block[] ): Block;
		cloneBlock( block: Block, attributes: Fields, innerBlocks: Block[] ): Block;
		getUnregisteredTypeHandlerName(): string | undefined;
		getBlockAttributes( type: BlockType, html: string, attributes: Fields ): Fields;
		getSaveContent( type: BlockType, attributes: Fields, innerBlocks?: Block[] ): string;
		validateBlock( block: Partial< Block >, type: BlockType ): [ boolean, unknown ];
		parse( html: string ): Block[];
		serialize( blocks: Block[] ): string;
	};
	blockSerializationDefaultParser?: { parse( html: string ): RawBlock[] };
	plugins?: {
		getPlugin( name: string ): Plugin | undefined;
		getPlugins( scope?: string ): Plugin[];
		registerPlugin( name: string, settings: Plugin ): void;
		unregisterPlugin( name: string ): void;
	};
}

export const wp = (): WordPress => ( globalThis as { wp?: WordPress } ).wp ?? {};
