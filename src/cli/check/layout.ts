// Where the parts of a project are.
import fs from 'node:fs';
import path from 'node:path';
import { checkHeaderFiles, findMainFile } from '../../project/main-file';
import { readPackage } from '../../shared/packages';
import { isInside, realPath } from '../../shared/paths';
import { findRepository } from './git';
import { CannotTell } from './result';

/** Every path is absolute. */
export interface Layout {
	repository: string;
	/** The plugin or the theme. */
	folder: string;
	/** Where `npm run build` runs, if there is such a script. */
	buildFolder?: string;
	/** The repository, or the outermost folder around it that has packages. A copy starts here. */
	base: string;
}

/** The folder and those around it, the nearest first. */
export const foldersAround = ( folder: string ): string[] =>
	path.dirname( folder ) === folder
		? [ folder ]
		: [ folder, ...foldersAround( path.dirname( folder ) ) ];

export const hasBuildScript = ( folder: string ): boolean =>
	Boolean( readPackage( folder ).scripts?.build );

export function findLayout( cwd: string ): Layout {
	const start = realPath( cwd );
	const repository = findRepository( start );
	const around = foldersAround( start );
	const inRepository = around.filter( ( it ) => isInside( repository, it ) );
	const folder = inRepository.find( ( it ) => findMainFile( it ) );
	if ( ! folder ) {
		inRepository.forEach( checkHeaderFiles );
		throw new CannotTell(
			`${ start } is not in a plugin or a theme: no file has a "Plugin Name" or "Theme Name" header. Run the command in the folder that has it.`
		);
	}
	const base = around.findLast(
		( it ) =>
			it === repository ||
			( isInside( it, repository ) && fs.existsSync( path.join( it, 'node_modules' ) ) )
	)!;
	return { repository, folder, buildFolder: inRepository.find( hasBuildScript ), base };
}
