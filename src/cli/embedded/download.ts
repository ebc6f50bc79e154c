import { UserError } from '../../shared/user-error';
import { unzip } from './tools';

/** The release that `check` runs if it is told of no other, and that the tests call current. */
export const WORDPRESS_VERSION = '7.1';

/** Only the first answer is hurried: the download may take as long as it needs. */
const FIRST_ANSWER_MS = 8000;

/** Puts a release's files into `dir`. */
export async function downloadWordPress(
	version: string,
	dir: string,
	tools: string,
	origin = 'https://wordpress.org'
): Promise< void > {
	const url = `${ origin }/wordpress-${ version }.zip`;
	const controller = new AbortController();
	const timer = setTimeout( () => controller.abort( new Error( 'no answer' ) ), FIRST_ANSWER_MS );
	try {
		const response = await fetch( url, { signal: controller.signal } ).finally( () =>
			clearTimeout( timer )
		);
		if ( ! response.ok ) {
			throw new Error( `status ${ response.status }` );
		}
		unzip( tools, Buffer.from( await response.arrayBuffer() ), dir );
	} catch ( error ) {
		const { message } = ( ( error as Error ).cause ?? error ) as Error;
		throw new UserError(
			`Could not download ${ url } (${ message }). Give --wordpress a released version, or a folder of WordPress.`
		);
	}
}
