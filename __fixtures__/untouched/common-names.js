import { store } from '@wordpress/blocks';
import { useState } from '@wordpress/element';
import { render } from './template';

const [ , setCategories ] = useState( [] );
setCategories( render( store ) );
