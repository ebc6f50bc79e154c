/**
 * Gives webpack a hot update that came over the socket, in place of the files that it would fetch.
 * The rest of that build is not on the site yet, so the page loads no script of it and does not
 * reload until it is.
 */
import { warn } from '../../developer/notices/report';
import { unwrittenBuilds } from '../../developer/reload/unwritten-builds';
import { keepEarlyScript } from '../../shared/early-scripts';
import { mayBeLeaving } from '../../shared/leaving';
import type { EarlyUpdate } from '../../shared/protocol';
import { isWebKit } from '../../shared/webkit';
import { findFrameMaker } from '../../platform/wordpress/screen';
import { markAsOwnUpdate } from './shared-global';
import type { WebpackHot, WebpackRequire } from './types';

const FORBIDS_SCRIPT = `the page's Content Security Policy forbids ${ isWebKit() ? 'blob:' : 'inline' } scripts. Allow them on the development site`;

/** Runs a script as if it had come from `url`. It calls back with false if the page's policy forbids that. */
function runText(
	text: string,
	url: string,
	webpack: WebpackRequire,
	done: ( hasRun: boolean ) => void
) {
	const script = document.createElement( 'script' );
	const code = `${ text }\ndocument.currentScript.hidden = true;\n//# source${ 'URL' }=${ url }`;
	function finish() {
		script.remove();
		if ( script.hidden ) {
			keepEarlyScript( url, text, script.src );
		}
		done( !! script.hidden );
	}
	markAsOwnUpdate( script, webpack );
	try {
		script.nonce = document.querySelector< HTMLElement >( 'script[nonce]' )?.nonce ?? '';
		// WebKit's stacks name an inline script after the page, whatever its `sourceURL`, so no error
		// could be traced to its source. A blob has a URL of its own.
		if ( isWebKit() ) {
			script.src = URL.createObjectURL(
				new Blob( [ code ], { type: 'text/javascript;charset=utf-8' } )
			);
			script.onload = script.onerror = () => {
				URL.revokeObjectURL( script.src );
				finish();
			};
		} else {
			script.text = code;
		}
		document.head.append( script );
	} catch {
		// The page requires Trusted Types.
	}
	if ( ! script.src ) {
		finish();
	}
}

export class EarlyUpdates {
	private current?: EarlyUpdate;
	private mayRunInline = true;
	private hasExplained = false;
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

	/** Says why this page is slower than it could be. */
	explainWait( cause: string ): void {
		if ( ! this.hasExplained && ! findFrameMaker() ) {
			warn( `Each save waits for the whole build, because ${ cause }.` );
		}
		this.hasExplained = true;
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
			const download = () =>
				void this.whenOnSite!().then( () => loadScript( url, done, ...rest ) );
			if ( ! text ) {
				return download();
			}
			runText( text, url, webpack, ( hasRun ) => {
				if ( hasRun ) {
					return done( new Event( 'load' ) );
				}
				if ( ! mayBeLeaving() ) {
					this.mayRunInline = false;
					this.explainWait( FORBIDS_SCRIPT );
				}
				download();
			} );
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
