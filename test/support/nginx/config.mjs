// The private configs of nginx and PHP-FPM. Each `dir` is the folder of their sockets and logs.

/** The names of the cookies for which hosts bypass their cache. */
const KNOWN_USER = 'comment_author|wordpress_[a-f0-9]+|wp-postpass|wordpress_logged_in';

/**
 * The rules that a test may change. By default the page cache is as hosts have it: it ignores
 * `Cache-Control`, keeps a page for each query, and does not say when it has answered.
 *
 * @typedef {Object} Rules
 * @property {boolean} [hasNoCache]     There is no page cache.
 * @property {boolean} [ignoresQuery]   The cache has one page for each path.
 * @property {boolean} [ignoresCookies] It serves its pages to users who are logged in too.
 * @property {boolean} [tellsOfHits]    It sends `X-FastCGI-Cache`.
 * @property {boolean} [deniesPhp]      No PHP file in `wp-content` may be requested.
 * @property {boolean} [dropsLogin]     PHP does not get the `Authorization` header.
 */

/** `inner` is the port on which the tests run their own PHP, as a request of the site at `base`. */
export function nginxConfig( { dir, root, host, port, inner, base, certificate }, rules ) {
	const when = ( condition, text ) => ( condition ? text : '' );
	const temporary = [ 'client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi' ];
	const toPhp = ( uri ) => `
			fastcgi_pass "unix:${ dir }/php";
			fastcgi_buffer_size 64k;
			fastcgi_buffers 16 64k;
			fastcgi_read_timeout 300s;
			fastcgi_param SCRIPT_FILENAME $document_root$fastcgi_script_name;
			fastcgi_param SCRIPT_NAME $fastcgi_script_name;
			fastcgi_param REQUEST_URI ${ uri };
			fastcgi_param REQUEST_METHOD $request_method;
			fastcgi_param QUERY_STRING $query_string;
			fastcgi_param CONTENT_TYPE $content_type;
			fastcgi_param CONTENT_LENGTH $content_length;
			fastcgi_param DOCUMENT_ROOT $document_root;
			fastcgi_param SERVER_PROTOCOL $server_protocol;
			fastcgi_param SERVER_SOFTWARE nginx/$nginx_version;
			fastcgi_param SERVER_NAME ${ host };
			fastcgi_param REMOTE_ADDR $remote_addr;
			fastcgi_param HTTP_HOST ${ host }:${ port };
			fastcgi_param HTTPS on;`;
	return `
daemon off;
master_process off;
pid "${ dir }/nginx.pid";
error_log stderr notice;
events {}
http {
	include /etc/nginx/mime.types;
	access_log off;
	${ temporary.map( ( it ) => `${ it }_temp_path "${ dir }/${ it }";` ).join( '\n\t' ) }
	fastcgi_cache_path "${ dir }/cache" keys_zone=pages:1m;
	root "${ root }";
	index index.php;

	server {
		listen 127.0.0.1:${ port } ssl http2;
		ssl_certificate "${ certificate.cert }";
		ssl_certificate_key "${ certificate.key }";

		set $skip_cache ${ rules.hasNoCache ? 1 : 0 };
		if ( $request_uri ~ "/wp-admin/|/wp-[a-z]+\\.php" ) { set $skip_cache 1; }
		${ when( ! rules.ignoresCookies, `if ( $http_cookie ~* "${ KNOWN_USER }" ) { set $skip_cache 1; }` ) }
		if ( $request_uri ~ "^([^?]*)" ) { set $request_path $1; }

		# The sites of a network share WordPress's files.
		if ( !-e $request_filename ) {
			rewrite /wp-admin$ $scheme://${ host }:${ port }$uri/ permanent;
			rewrite ^(/[^/]+)?(/wp-.*) $2 last;
			rewrite ^(/[^/]+)?(/.*\\.php) $2 last;
		}

		location / { try_files $uri $uri/ /index.php?$args; }
		location ~ /\\. { deny all; }
		location ~* /(uploads|files)/.*\\.php$ { deny all; }
		${ when( rules.deniesPhp, 'location ~* /wp-content/.*\\.php$ { deny all; }' ) }
		location ~* \\.(m?js|css|png|jpe?g|gif|ico|svg|webp|woff2?)$ {
			try_files $uri /index.php?$args;
			expires max;
		}
		location ~ \\.php$ {
			try_files $uri =404;
			${ toPhp( '$request_uri' ) }
			${ when( rules.dropsLogin, 'fastcgi_param HTTP_AUTHORIZATION "";' ) }
			fastcgi_cache pages;
			fastcgi_cache_key $request_method${ rules.ignoresQuery ? '$request_path' : '$request_uri' };
			fastcgi_cache_valid 200 1h;
			fastcgi_ignore_headers Cache-Control Expires Set-Cookie;
			fastcgi_cache_bypass $skip_cache;
			fastcgi_no_cache $skip_cache;
			${ when( rules.tellsOfHits, 'add_header X-FastCGI-Cache $upstream_cache_status;' ) }
		}
	}

	server {
		listen 127.0.0.1:${ inner };
		location / { ${ toPhp( `${ base }$request_uri` ) }
		}
	}
}
`;
}

/** It sets nothing of the opcache, which has Debian's `php.ini` and so PHP's defaults. */
export const fpmConfig = ( { dir } ) => `
[global]
error_log = ${ dir }/php.log
daemonize = no

[site]
listen = ${ dir }/php
pm = static
pm.max_children = 4
php_value[memory_limit] = 512M
`;
