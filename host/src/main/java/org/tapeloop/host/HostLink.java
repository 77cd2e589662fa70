package org.tapeloop.host;

import java.io.IOException;
import java.net.InetSocketAddress;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/** A way for the built-in host to attach. */
public interface HostLink {
    String FCOE = "fcoe:";
    String LOOP = "loop:";

    /** From the value of {@code --attach}. */
    static HostLink parse(String text) {
        if (text.startsWith(FCOE)) {
            Endpoint named = Endpoint.parse(text.substring(FCOE.length()));
            // A host always dials.
            return named instanceof Endpoint.Listen listen
                    ? new FcoeHostLink(listen.address())
                    : new FcoeHostLink(named);
        }
        if (text.startsWith(LOOP)
                && Endpoint.socket(text.substring(LOOP.length())) instanceof InetSocketAddress address) {
            return new LoopHostLink(address, 0);
        }
        throw new IllegalArgumentException(
                "'" + text + "' is not loop:HOST:PORT, fcoe:HOST:PORT, fcoe:unix:PATH or fcoe:INTERFACE");
    }

    /** Off the port thread: connects, and returns the link for the host's port, not yet started. */
    PortLink open(PortThread thread, PortIdentity identity) throws IOException;

    /** The same, for a link that comes back by itself after the library has been restarted. */
    default PortLink openLasting(PortThread thread, PortIdentity identity) throws IOException {
        return open(thread, identity);
    }

    /** Whether the port logs in to a fabric that it finds on its loop. */
    default boolean isPublic() {
        return true;
    }
}
