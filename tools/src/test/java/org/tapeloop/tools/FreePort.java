package org.tapeloop.tools;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** For a test that has to name a port before it is bound, or bind it twice. */
public final class FreePort {
    private FreePort() {}

    /** It lies above those of {@code tools/seaweed}, and below those that the system may hand to anybody meanwhile. */
    public static String onLoopback() throws IOException {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(29_000, 32_768);
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return "127.0.0.1:" + socket.getLocalPort();
            } catch (BindException taken) {
                // Another is tried.
            }
        }
    }
}
