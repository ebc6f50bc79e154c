// A large body of real code, from npm.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { extract } from 'tar';
import { cached } from '../../support/folders.mjs';
import { run } from '../../support/processes.mjs';

const VERSIONS = { 'block-library': '11.1.0', 'block-editor': '18.0.0' };

async function readPackage( [ name, version ] ) {
	const dir = await cached( `${ name }-src-${ version }`, async ( result, workDir ) => {
		const spec = `@wordpress/${ name }@${ version }`;
		await run( [ 'npm', 'pack', spec, '--silent', '--prefer-offline' ], { cwd: workDir } );
		const file = path.join( workDir, `wordpress-${ name }-${ version }.tgz` );
		await extract( { file, cwd: result, strip: 1 }, [ 'package/src' ] );
	} );
	return readdirSync( dir, { recursive: true } )
		.filter( ( file ) => /(?<!\.d)\.[jt]sx?$/.test( file ) )
		.map( ( file ) => path.join( dir, file ) )
		.map( ( filename ) => ( { filename, code: readFileSync( filename, 'utf8' ) } ) );
}

export const readCorpus = async () =>
	( await Promise.all( Object.entries( VERSIONS ).map( readPackage ) ) ).flat();
