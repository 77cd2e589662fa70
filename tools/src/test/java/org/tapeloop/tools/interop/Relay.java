package org.tapeloop.tools.interop;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.tapeloop.transport.Endpoint;

/** A cable whose far end a test can pull out, and plug into the same library or into a restarted one. */
final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private String library;

    Relay(String library) throws IOException {
        this.library = library;
        threads.execute(() -> {
            while (!listener.isClosed()) {
                try {
                    join(listener.accept());
                } catch (IOException e) {
                    // The host dials again, unless the relay has been closed.
                }
            }
        });
    }

    String address() {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    private synchronized void join(Socket host) throws IOException {
        if (library == null) {
            host.close();
            return;
        }
        Socket far = new Socket();
        open.addAll(Set.of(host, far));
        far.connect(Endpoint.socket(library));
        threads.execute(() -> pump(host, far));
        threads.execute(() -> pump(far, host));
    }

    private static void pump(Socket from, Socket to) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            from.getInputStream().transferTo(to.getOutputStream());
        } catch (IOException e) {
            // One end has gone, and the other is now closed too.
        }
    }

    synchronized void pull() throws IOException {
        library = null;
        for (Socket socket : open) {
            socket.close();
        }
        open.clear();
    }

    synchronized void plugInto(String address) {
        library = address;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        pull();
        threads.shutdownNow();
    }
}
