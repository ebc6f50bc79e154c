import path from 'node:path';
import type * as Babel from '@babel/core';
import { relativePath } from '../../shared/paths';
import { fileKind } from './file-kind';
import { findReferences } from './find-references';
import { fingerprint } from './fingerprint';
import { mayHoldTrackedCall } from './may-register';
import { refuseOptions } from './options';
import { addPrelude } from './prelude';
import { route } from './route';

const PRAGMA = /^[\s*]*@block-refresh[ \t]+(skip|reload)(?!\S)/;

function findPragmas( { ast, code }: Babel.BabelFile ) {
	const comments = code && ! code.includes( '@block-refresh' ) ? [] : ( ast.comments ?? [] );
	return comments
		.flatMap( ( { value } ) => value.split( '\n' ) )
		.map( ( line ) => PRAGMA.exec( line )?.[ 1 ] );
}

function blockRefresh( api: object, options: object = {} ): { name: string; visitor: object } {
	// The signature names no type of Babel's, so that users need not install them.
	const babel = api as typeof Babel & Babel.ConfigAPI;
	refuseOptions( 'wp-block-refresh/babel', options );
	const isOff = babel.env( [ 'production', 'test' ] );
	const isVite = babel.caller( ( caller ) => caller?.name === 'wp-block-refresh/vite' );

	function transform( program: Babel.NodePath< Babel.types.Program >, state: Babel.PluginPass ) {
		const { file, cwd, filename = path.join( cwd, 'unknown' ) } = state;
		const pragmas = findPragmas( file );
		const reloads = pragmas.includes( 'reload' );
		// A tree can come without its text.
		const isCandidate = reloads || ! file.code || mayHoldTrackedCall( file.code, program.node );
		if ( ! isCandidate || pragmas.includes( 'skip' ) ) {
			return;
		}

		const { references, importsRuntime, usesModuleSyntax } = findReferences( program );
		if ( importsRuntime || ( ! reloads && ! references.length ) ) {
			return;
		}

		const disposer = program.scope.generateUid( 'disposer' );
		references.forEach( ( reference ) => route( babel.types, disposer, reference ) );
		const freeNames = addPrelude( babel, program, {
			id: relativePath( file.opts.root ?? cwd, filename ),
			kind: isVite ? 'vite' : fileKind( filename, usesModuleSyntax ),
			disposer,
			reloads,
		} );
		state.set( 'freeNames', freeNames );
	}

	const Program = {
		enter: transform,
		exit: ( _: unknown, state: Babel.PluginPass ) => state.get( 'freeNames' )?.(),
	};
	return { name: 'wp-block-refresh', visitor: isOff ? {} : { Program } };
}

Object.assign( blockRefresh, { toJSON: fingerprint } );

export = blockRefresh;
