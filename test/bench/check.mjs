// What `wp-block-refresh check` costs, from the command to its exit.
import { BLOCK } from '../browser/site-check/project.mjs';
import { commitAll, runCheck } from '../support/check.mjs';
import { createProject, wpScripts } from '../support/index.mjs';
import { compare, interleave } from './measure.mjs';
import { createBlocks } from './projects.mjs';
import { CONTENT, timeFirstCheck } from './site-check.mjs';

const WITH_BUILD = {
	'package.json': { private: true, scripts: { build: 'wp-scripts build' } },
	'.gitignore': 'node_modules\nbuild\n',
};

async function timeOf( work ) {
	const startedAt = performance.now();
	await work();
	return performance.now() - startedAt;
}

const timeCheck = ( project, args, expected ) =>
	timeOf( async () => {
		const { stdout, stderr } = await runCheck( project, args );
		if ( process.env.DEBUG ) {
			console.log( stderr );
		}
		if ( ! expected.test( stdout ) ) {
			throw new Error( `The check did not end as expected:\n${ stdout }${ stderr }` );
		}
	} );

export async function manyBlocks() {
	const project = createBlocks( 'start', 100 );
	try {
		project.write( WITH_BUILD );
		commitAll( project );
		project.edit( 'src/b0/save.js', 'Saved', 'Changed' );
		const { ours, peer } = await interleave(
			{
				ours: () => timeCheck( project, [], /^1 finding since/m ),
				peer: () => timeOf( () => project.run( wpScripts( 'build' ) ) ),
			},
			{ rounds: 2 }
		);
		return [ compare( 'The whole command, with warm caches', ours, peer, { target: 1.5 } ) ];
	} finally {
		await project.remove();
	}
}

const exportOf = ( posts ) =>
	`<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel><wp:wxr_version>1.2</wp:wxr_version>${ Array.from(
		{ length: posts },
		( _, id ) => `<item><title>Post ${ id }</title>
<content:encoded><![CDATA[${ CONTENT.replaceAll( '{n}', id ) }]]></content:encoded>
<wp:post_id>${ id + 1 }</wp:post_id><wp:status>publish</wp:status><wp:post_type>post</wp:post_type></item>`
	).join( '\n' ) }</channel></rss>`;

export async function muchContent( browser ) {
	const project = createProject( { ...BLOCK, ...WITH_BUILD }, { name: 'bench' } );
	const exports = createProject(
		{ '1000.xml': exportOf( 1000 ), '5000.xml': exportOf( 5000 ) },
		{ name: 'bench', withPackage: false }
	);
	try {
		commitAll( project );
		// The change that the editor's check is timed with.
		project.edit( 'src/quote/save.js', '"cite"', "{ author === 'Hero' ? 'footer' : 'cite' }" );
		const withPosts = ( posts ) => () =>
			timeCheck(
				project,
				[ '--content', exports.path( `${ posts }.xml` ) ],
				new RegExp( ` and ${ ( posts + 1 ).toLocaleString( 'en' ) } posts` )
			);
		const none = () => timeCheck( project, [], /since HEAD/ );
		await none();
		const times = await interleave(
			{ none, small: withPosts( 1000 ), large: withPosts( 5000 ) },
			{ rounds: 1, warmUp: 0 }
		);
		const editor = [ await timeFirstCheck( browser, 5000 ) ];
		const [ small, large ] = [ times.small, times.large ].map(
			( [ it ] ) => it - times.none[ 0 ]
		);
		return [
			compare( 'The whole command, with warm caches', times.large, editor, { target: 1 } ),
			compare( 'What the content adds to it', [ large ], editor ),
			compare( 'The same, against five times a fifth', [ large ], [ small * 5 ], {
				target: 1,
			} ),
		];
	} finally {
		await Promise.all( [ project.remove(), exports.remove() ] );
	}
}
