// WordPress passes over a script or stylesheet that a `block.json` names and that is not there, so
// a block would silently lack it, or run what an earlier build has left.
import fs from 'node:fs';
import path from 'node:path';
import type { Project } from '../../../project';
import { readIfPresent } from '../../../server/disk';
import { fileNamedBy, isBlockJson, listOf, parseMetadata } from '../../../shared/block-json';
import { isInside, relativePath, withSlashes } from '../../../shared/paths';
import type { Warning } from './problems';

const FILE_FIELDS =
	/^(editorScript|script|viewScript|viewScriptModule|editorStyle|style|viewStyle|render|variations)$/;

function adviceFor( field: string, hasModules: boolean ): string {
	if ( field === 'viewScriptModule' && ! hasModules ) {
		return 'Start with --experimental-modules.';
	}
	return /style/i.test( field )
		? 'Import a stylesheet in one of its scripts, or remove the field.'
		: 'Check the path, and the entries and flags of this build.';
}

/** @param built The absolute path of every file of the build. */
export function findMissingFiles(
	built: Set< string >,
	{ root, builds }: Project,
	{ hasModules }: { hasModules: boolean }
): Warning[] {
	const isProduced = ( file: string ) =>
		built.has( file ) ||
		( ! builds.some( ( { outputFolder } ) => isInside( outputFolder, file ) ) &&
			fs.existsSync( file ) );

	return [ ...built ].filter( isBlockJson ).flatMap( ( blockJson ) =>
		Object.entries( parseMetadata( readIfPresent( blockJson ) ) )
			.filter( ( [ field ] ) => FILE_FIELDS.test( field ) )
			.flatMap( ( [ field, values ] ) =>
				listOf( values ).flatMap( ( value ) => {
					const file = fileNamedBy( withSlashes( blockJson ), value );
					if ( ! file || isProduced( path.normalize( file ) ) ) {
						return [];
					}
					const name = relativePath( root, blockJson );
					const text =
						`: ${ name } names ${ JSON.stringify( value ) } as its ${ field }, ` +
						`and this build does not produce that file. ${ adviceFor( field, hasModules ) }`;
					return { subject: `${ JSON.stringify( value ) } in ${ name }`, text };
				} )
			)
	);
}
