// With Fast Refresh on, SWC compiles JSX to jsxDEV(), which WordPress's React does not offer.
import { Fragment, jsx, jsxs } from 'react/jsx-runtime';

const jsxDEV = ( type, props, key, isStatic ) => ( isStatic ? jsxs : jsx )( type, props, key );

export { Fragment, jsxDEV };
