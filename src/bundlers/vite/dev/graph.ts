// Questions about the dev server's module graph.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { CompileError } from '../../../../runtime/shared/protocol';
import { contentVersion, type Entry } from '../../../project/assets';
import { withSlashes } from '../../../shared/paths';
import { entryUrl, styleBehind } from './modules';
import { handlesIn } from '../globals';
import { nameOf, STYLE } from '../ids';
import type { Vite } from '../vite';

type Node = Vite.EnvironmentModuleNode;

export interface Survey {
	modules: Set< Node >;
	/** The WordPress scripts that it needs. */
	handles: string[];
	/** In the order of their imports. */
	styles: { url: string; css: string; version: string }[];
	scriptErrors: CompileError[];
	styleErrors: CompileError[];
}

const handlesByResult = new WeakMap< Vite.TransformResult, string[] >();

/** Compiles what is not yet compiled of an entry, and reports what the entry is made of. */
export async function survey( environment: Vite.DevEnvironment, entry: Entry ): Promise< Survey > {
	const { root } = environment.config;
	const found: Survey = {
		modules: new Set(),
		handles: [],
		styles: [],
		scriptErrors: [],
		styleErrors: [],
	};

	async function compile( url: string, id: string ) {
		try {
			return await environment.transformRequest( url.replace( '/@id/__x00__', '\0' ) );
		} catch ( error ) {
			const message = stripVTControlCharacters( ( error as Error ).message );
			const errors = STYLE.test( id ) ? found.styleErrors : found.scriptErrors;
			errors.push( { file: nameOf( root, id ), message } );
			return null;
		}
	}

	async function addStyle( file: string ) {
		const name = nameOf( root, file );
		const url = name.startsWith( '../' ) ? path.posix.join( '/@fs', file ) : `/${ name }`;
		const css = ( await compile( `${ url }?direct`, file ) )?.code ?? '';
		found.styles.push( { url, css, version: contentVersion( css ) } );
	}

	async function visit( node: Node ) {
		if ( found.modules.has( node ) || ! node.id ) {
			return;
		}
		found.modules.add( node );
		const style = styleBehind( node.id ) ?? ( STYLE.test( node.id ) && node.id );
		if ( style ) {
			await addStyle( style );
		}
		const result = node.transformResult ?? ( await compile( node.url, node.id ) );
		if ( result && ! handlesByResult.has( result ) ) {
			handlesByResult.set( result, handlesIn( result.code ) );
		}
		found.handles.push( ...( result ? handlesByResult.get( result )! : [] ) );
		// What a stylesheet imports is part of its text.
		for ( const imported of style ? [] : [ ...node.importedModules ] ) {
			await visit( imported );
		}
	}

	if ( entry.type === 'css' ) {
		await addStyle( withSlashes( entry.source ) );
	} else {
		const url = entryUrl( nameOf( root, entry.source ) );
		await visit( await environment.moduleGraph.ensureEntryFromUrl( url ) );
	}
	found.handles = [ ...new Set( found.handles ) ].sort();
	return found;
}

/** Whether every way up from a module ends in a hand-written `accept`, or in a framework's. */
export function isLeftToVite( node: Node, seen = new Set< Node >() ): boolean {
	if ( seen.has( node ) || node.isSelfAccepting ) {
		return true;
	}
	seen.add( node );
	const importers = [ ...node.importers ].filter( ( importer ) => importer !== node );
	return (
		importers.length > 0 &&
		importers.every(
			( importer ) => importer.acceptedHmrDeps.has( node ) || isLeftToVite( importer, seen )
		)
	);
}

/** Gives new URLs to `roots` and what they import, as far as `isStale` holds, so that they run again. */
export function renew(
	graph: Vite.EnvironmentModuleGraph,
	roots: Node[],
	isStale: ( node: Node ) => boolean,
	time: number
) {
	const stale = new Set( roots );
	const invalidated = new Set< Node >();
	for ( const node of stale ) {
		// Another tab may have asked first.
		if ( node.lastHMRTimestamp < time ) {
			node.lastHMRTimestamp = time;
			// Vite's own invalidation would renew every importer too, and they would all run twice.
			graph.invalidateModule( node, invalidated, undefined, false, true );
		}
		[ ...node.importedModules ].filter( isStale ).forEach( ( each ) => stale.add( each ) );
	}
}
