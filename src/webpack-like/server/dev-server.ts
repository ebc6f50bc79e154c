import type { EventEmitter } from 'node:events';
import type { IncomingMessage, Server as HttpServer } from 'node:http';

/** The parts of webpack-dev-server, versions 4 and 5, that are used here. */
export interface DevServer {
	options: DevServerOptions;
	server: HttpServer;
	webSocketServer: { implementation: EventEmitter };
	logger: { warn( message: string ): void };
	sendMessage( clients: Socket[], type: string, data: unknown ): void;
}

export interface DevServerOptions {
	host?: string;
	port?: number | string;
	client?: { webSocketURL?: string | { port?: unknown; hostname?: string } };
	devMiddleware?: object;
	setupMiddlewares?< T >( middlewares: T, server: DevServer ): T;
	onListening?( server: DevServer ): void;
}

/** The `readyState` of a socket that can send. */
export const OPEN = 1;

export interface Socket extends EventEmitter {
	readyState: number;
	close(): void;
}

export const queryOf = ( request: IncomingMessage ) =>
	new URLSearchParams( request.url?.split( '?' )[ 1 ] );
