// The line of PHP by which every page of the site connects to a running dev server.
import { CONNECT_FILE, CONNECT_LINE } from '../../project/assets';
import { findMainFiles, hasConnectLine } from '../../project/main-file';
import { appendStatement } from './edit/php-file';
import type { Project } from './project';

/** @param files The theme's or the plugin's main file, or all that could be it. */
export function addConnectLine( project: Project, files: string[] ): void {
	if ( files.every( ( file ) => hasConnectLine( project.root, file ) ) ) {
		return;
	}
	const [ file, ...others ] = files;
	if ( ! others.length ) {
		const change = 'added one line that connects pages while the dev server runs';
		project.editPhp( file, change, CONNECT_LINE, CONNECT_FILE, ( text, lines ) =>
			appendStatement( text, lines, CONNECT_FILE )
		);
		return;
	}
	const lacking = files.filter( ( it ) => ! hasConnectLine( project.root, it ) );
	const doubt = `${ files.join( ' and ' ) } each have a "Plugin Name" header.`;
	if ( lacking.length < files.length ) {
		project.notes.push(
			`${ doubt } Pages do not connect if the active one is ${ lacking.join( ' or ' ) }, which lacks the line for that.`
		);
	} else {
		project.manualSteps.push( {
			instruction: `${ doubt } Add this to the one that is active on your site:`,
			lines: CONNECT_LINE,
		} );
	}
}

/**
 * A project that has a build works without the line, on the pages that load one of its scripts. So
 * a main file that cannot be edited safely is no reason to fail.
 */
export function offerConnectLine( project: Project, files = findMainFiles( project.root ) ): void {
	const stepsBefore = project.manualSteps.length;
	addConnectLine( project, files );
	for ( const { instruction, lines } of project.manualSteps.splice( stepsBefore ) ) {
		project.notes.push(
			`One line of PHP would also connect pages that load none of the project's scripts. ${ instruction }\n    ${ lines }`
		);
	}
}
