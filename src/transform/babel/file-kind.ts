import { existsSync } from 'node:fs';
import path from 'node:path';
import { readText } from '../../shared/text';
import type { FileKind } from './prelude';

function isInModulePackage( filename: string ): boolean {
	const folder = path.dirname( filename );
	const manifest = path.join( folder, 'package.json' );
	if ( ! existsSync( manifest ) ) {
		return folder !== filename && isInModulePackage( folder );
	}
	try {
		return JSON.parse( readText( manifest ) ).type === 'module';
	} catch {
		// The bundler reports a broken package.json.
		return false;
	}
}

/** How webpack will read the file. Babel's `sourceType` says "module" even for CommonJS. */
export function fileKind( filename: string, usesModuleSyntax: boolean ): FileKind {
	if ( /\.m[jt]s$/.test( filename ) ) {
		return 'strictModule';
	}
	if ( usesModuleSyntax || ( filename.endsWith( '.js' ) && isInModulePackage( filename ) ) ) {
		return 'module';
	}
	return 'commonjs';
}
