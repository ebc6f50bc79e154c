/**
 * Gives webpack a hot update that came over the socket, in place of the files that it would fetch.
 * The rest of that build is not on the site yet, so the page loads no script of it and does not
 * reload until it is.
 */
import { unwrittenBuilds } from '../../developer/reload/unwritten-builds';
import { keepEarlyScript } from '../../shared/early-scripts';
import type { EarlyUpdate } from '../../shared/protocol';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { markAsOwnUpdate } from './shared-global';
import type { WebpackHot, WebpackRequire } from './types';

/** Runs a script as if it had come from `url`, and returns false if the page's policy forbids that. */
function runInline( text: string, url: string, webpack: WebpackRequire ): boolean {
	const script = document.createElement( 'script' );
	markAsOwnUpdate( script, webpack );
	try {
		script.nonce = document.querySelector< HTMLElement >( 'script[nonce]' )?.nonce ?? '';
		script.text = `${ text }\ndocument.currentScript.hidden = true;\n//# source${ 'URL' }=${ url }`;
		document.head.append( script );
	} catch {
		// The page requires Trusted Types.
	}
	script.remove();
	return !! script.hidden;
}

export class EarlyUpdates {
	private current?: EarlyUpdate;
	private mayRunInline = true;
	/** Resolves when the site has the last build whose update came early. */
	private whenOnSite?: () => Promise< void >;

	constructor(
		private readonly webpack: WebpackRequire,
		private readonly hot: WebpackHot
	) {
		unwrittenBuilds().push( async () => this.whenOnSite?.() );
	}

	/** Whether the page has the build that this update starts from, and is not busy with another. */
	canApply( { from }: EarlyUpdate ): boolean {
		// The canvas reloads through the editor, which would not know that it has to wait for the build.
		return (
			this.mayRunInline &&
			! findFrameMaker() &&
			this.hot.status() === 'idle' &&
			this.webpack.h() === from
		);
	}

	async apply( update: EarlyUpdate, whenOnSite: () => Promise< void > ): Promise< void > {
		if ( ! this.whenOnSite ) {
			this.loadFromUpdates();
		}
		this.whenOnSite = whenOnSite;
		this.current = update;
		await this.hot.check( true );
	}

	private loadFromUpdates(): void {
		const { webpack, hot } = this;
		const loadScript = webpack.l!;
		webpack.l = ( url, done, ...rest ) => {
			const scripts = Object.entries( this.current?.scripts ?? {} );
			const [ , text ] = scripts.find( ( [ file ] ) => url.endsWith( file ) ) ?? [];
			if ( text && ( this.mayRunInline = runInline( text, url, webpack ) ) ) {
				keepEarlyScript( url, text );
				return done( new Event( 'load' ) );
			}
			void this.whenOnSite!().then( () => loadScript( url, done, ...rest ) );
		};
		hot.addStatusHandler( ( status ) => {
			const { current } = this;
			const { hmrM: fetchManifest } = webpack;
			if ( status === 'idle' ) {
				this.current = undefined;
			} else if ( status === 'check' && current ) {
				// webpack reads this once the handlers have run.
				webpack.hmrM = async () => {
					webpack.hmrM = fetchManifest;
					return current.manifest;
				};
			}
		} );
	}
}
