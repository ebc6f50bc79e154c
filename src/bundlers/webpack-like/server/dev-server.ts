import type { EventEmitter } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import type { Compiler, MultiCompiler } from 'webpack';

/** The parts of webpack-dev-server 4 and 5, and of Rspack's dev server, that are used here. */
export interface DevServer {
	options: DevServerOptions;
	server: HttpServer;
	webSocketServer: { implementation: EventEmitter };
	compiler: Compiler | MultiCompiler;
	/** The last build, which it describes to each page that connects. */
	stats?: unknown;
	/** The hash that it last sent. It does not send the same one twice. */
	currentHash?: string;
	stop(): Promise< void >;
}

export interface DevServerOptions {
	host?: string;
	port?: number | string;
	allowedHosts?: string | string[];
	server?: string | { type?: string; options?: { key?: unknown; cert?: unknown } };
	client?: { webSocketURL?: string | { port?: unknown; hostname?: string } };
	devMiddleware?: object;
	setupMiddlewares?< T >( middlewares: T, server: DevServer ): T;
	onListening?( server: DevServer ): void;
}
