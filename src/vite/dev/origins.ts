import { loadVite, type Vite } from '../vite';

type Answer = ( error: Error, origin: boolean ) => void;

/** Admits the site that assets.json names now, or else Vite's default, which is this machine. */
export function admitSite( site: () => string | undefined, logger: () => Vite.Logger ) {
	const refused = new Set< string >();

	return async ( origin: string | undefined, answer: Answer ) => {
		const { defaultAllowedOrigins } = await loadVite();
		const isAdmitted = site() ? origin === site() : defaultAllowedOrigins.test( origin ?? '' );
		if ( origin && ! isAdmitted && ! refused.has( origin ) ) {
			refused.add( origin );
			const quoted = JSON.stringify( origin );
			logger().warn(
				`[block-refresh] Refused ${ quoted }. If that is your site, put "site": ${ quoted } under "config" in assets.json.`
			);
		}
		// Vite's type has no room for the null that the cors package expects.
		answer( null as unknown as Error, isAdmitted );
	};
}
