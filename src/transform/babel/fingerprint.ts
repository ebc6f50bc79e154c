import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import apis from '../apis.json';

let hash: string | undefined;

/**
 * Identifies this version of the transform. babel-loader keys its disk cache on the JSON of each
 * plugin and preset, which for a function is nothing unless it has a `toJSON`.
 */
export function fingerprint(): string {
	hash ??= readdirSync( __dirname )
		.reduce(
			( sum, file ) => sum.update( readFileSync( path.join( __dirname, file ) ) ),
			createHash( 'sha256' ).update( JSON.stringify( apis ) )
		)
		.digest( 'hex' );
	return hash;
}
