// The line of PHP by which every page of the site connects to a running dev server.
import { CONNECT_FILE, CONNECT_LINE } from '../../project/assets';
import { findMainFile, hasConnectLine } from '../../project/main-file';
import { appendStatement } from './edit/php-file';
import type { Project } from './project';

/** @param file The theme's or the plugin's main file. */
export function addConnectLine( project: Project, file: string ): void {
	if ( ! hasConnectLine( project.root ) ) {
		project.create( file, '<?php\n' );
		const change = 'added one line that connects pages while the dev server runs';
		project.edit( file, change, CONNECT_LINE, ( text ) =>
			appendStatement( text, CONNECT_LINE, CONNECT_FILE )
		);
	}
}

/**
 * A project that has a build works without the line, on the pages that load one of its scripts. So
 * a main file that cannot be edited safely is no reason to fail.
 */
export function offerConnectLine( project: Project, file = findMainFile( project.root ) ): void {
	const stepsBefore = project.manualSteps.length;
	if ( file ) {
		addConnectLine( project, file );
	}
	if ( project.manualSteps.splice( stepsBefore ).length ) {
		project.notes.push(
			`To connect pages that load none of the project's scripts too, add this line to ${ file }:\n    ${ CONNECT_LINE }`
		);
	}
}
