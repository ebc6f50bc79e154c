// Runs the working tree as `check` does, and has its editor plan the changes.
import type { Job, Source } from '../../../runtime/content/migrate/protocol';
import { UserError } from '../../shared/user-error';
import { findBlockFiles, findUnregistered } from '../check/blind-spots';
import { buildWorkingTree } from '../check/build';
import { listWorkingTree } from '../check/copy';
import type { setStage } from '../check/stage';
import type { Attributes, Expected } from './site/deployed';

const REGISTERED = `return array_map(
	fn( $type ) => (object) $type->get_attributes(),
	WP_Block_Type_Registry::get_instance()->get_all_registered()
);`;

/** With no block `named` and no rename, it does all of the project's. */
export async function openEditor(
	stage: ReturnType< typeof setStage >,
	named: string[],
	renames: Job[ 'renames' ]
) {
	const build = stage.build( 'the working tree', buildWorkingTree );
	const start = await stage.launch();
	const running = await start( 'the working tree', await build );
	const { editor, project, errors } = running;
	// A filter or a deprecation may be missing, and the markup that it saves would be wrong.
	if ( errors.length ) {
		throw new UserError(
			`A script of the project threw as the editor loaded (${ errors[ 0 ] }). Fix that, or name a plugin that it needs with --with.`
		);
	}
	const own = await editor.call( 'ownBlocks' );
	const chosen = [ ...named, ...Object.values( renames ) ];
	const unknown = chosen.find( ( name ) => ! own.some( ( it ) => it.name === name ) );
	if ( unknown || ! own.length ) {
		throw new UserError(
			`The working tree registers no block ${ unknown ? `${ unknown } ` : '' }in the editor. Run this in the plugin or theme that has the blocks, and name any other folder with --content.`
		);
	}

	const registered = ( await project.php( REGISTERED ) ) as Record< string, Attributes >;
	const blocks = own.filter( ( it ) => ! chosen.length || chosen.includes( it.name ) );
	const job: Job = { blocks: blocks.map( ( it ) => it.name ), renames };
	const { repository, folder } = stage.layout;
	const files = findBlockFiles( listWorkingTree( repository ), folder );
	return {
		project,
		names: [ ...job.blocks, ...Object.keys( renames ) ],
		expected: blocks.flatMap( ( block ): Expected[] =>
			[
				undefined,
				...Object.keys( renames ).filter( ( it ) => renames[ it ] === block.name ),
			].map( ( formerName ) => ( {
				...block,
				attributes: registered[ block.name ],
				formerName,
			} ) )
		),
		/** The blocks that have a `block.json`, and that this editor does not know. */
		unseen: chosen.length
			? []
			: findUnregistered( files.keys(), [ running ] ).map( ( it ) => it.block ),
		plan: ( posts: Source[] ) => editor.call( 'migrate', posts, job ),
	};
}
