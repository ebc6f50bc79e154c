import { request } from '../../shared/leaving';

/** PHP may go on printing a saved file's old address, under which the next page load would get the browser's old copy. */
export function renewInCache( address: string ): void {
	request( address, { cache: 'reload', mode: 'no-cors', priority: 'low' } ).catch( () => {} );
}
