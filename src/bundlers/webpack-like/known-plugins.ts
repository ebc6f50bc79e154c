import { roleOf } from '../../project/wp-scripts';
import { isOwnPlugin } from './target';
import { isThemePlugin } from './theme';

/** Such a plugin may read or change any part of a build, and may not work on Rspack. */
export const isUnknownPlugin = ( plugin: unknown ): boolean =>
	!! plugin && ! roleOf( plugin ) && ! isThemePlugin( plugin ) && ! isOwnPlugin( plugin );
